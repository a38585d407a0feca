#include "renderer/io/mesh/side_files.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "renderer/io/words.h"

namespace cevian {
namespace {

bool namesMap(const std::string& keyword) {
  return keyword.starts_with("map_") || keyword == "bump" || keyword == "norm" ||
         keyword == "disp" || keyword == "decal" || keyword == "refl";
}

Color readColor(const StatementReader& in, MeshMaterial& material) {
  if (in.argumentCount() > 0 && (in.argument(0) == "xyz" || in.argument(0) == "spectral")) {
    material.shortfall = "is grey (" + in.location().describe("only RGB colours are read") + ")";
    return kDefaultColor;
  }
  if (in.argumentCount() == 1) return grey(in.number(0));
  return {in.number(0), in.number(1), in.number(2)};
}

/// Options such as "-s 2 2 1" or "-clamp on" come before the file name.
MtlStatement readMap(const StatementReader& in, const std::string& keyword) {
  MtlStatement map = {keyword, ""};
  size_t next = 0;
  const auto hasMoreBeforeName = [&] { return next + 1 < in.argumentCount(); };
  while (hasMoreBeforeName() && in.argument(next).starts_with('-')) {
    const std::string_view option = in.argument(next++);
    for (size_t count = 0; hasMoreBeforeName() && count < 3; ++count, ++next) {
      const std::optional<double> number = parseNumber(in.argument(next));
      if (count > 0 && !number) break;
      if (option == "-clamp" && in.argument(next) == "on") map.wraps = {Wrap::kClamp, Wrap::kClamp};
      // A fault in a map that we only pass on stops no job.
      if (keyword != "map_kd" && !(number && std::isfinite(*number))) continue;
      if (option == "-bm" && count == 0) map.bumpScale = number.value_or(1);
      if (count > 1 || (option != "-s" && option != "-o")) continue;
      Vec2& pair = option == "-s" ? map.uvScale : map.uvOffset;
      (count == 0 ? pair.x : pair.y) = in.number(next);
    }
  }
  map.text = fmt::format("{}", fmt::join(in.words().first(next + 1), " "));
  map.picture = in.fileNamed(in.name(next));
  map.isColor = keyword == "map_kd" || keyword == "map_ka" || keyword == "map_ks" ||
                keyword == "map_ke" || keyword == "refl";
  return map;
}

std::map<std::string, std::vector<MtlStatement>> readStatements(const InputFile& file) {
  std::map<std::string, std::vector<MtlStatement>> materials;
  std::string name;
  for (StatementReader in(file); in.next();) {
    const std::string keyword = lowerCase(in.keyword());
    if (keyword == "newmtl") name = in.name();
    if (keyword == "newmtl" || in.argumentCount() == 0) continue;
    MtlStatement& statement = materials[name].emplace_back(
        namesMap(keyword) ? readMap(in, keyword)
                          : MtlStatement{keyword, fmt::format("{}", fmt::join(in.words(), " "))});
    for (const std::string_view word : in.words()) {
      if (const std::optional<double> number = parseNumber(word); number && std::isfinite(*number))
        statement.numbers.push_back(*number);
    }
  }
  return materials;
}

}  // namespace

std::map<std::string, MeshMaterial> readMtl(const InputFile& file) {
  std::map<std::string, MeshMaterial> materials;
  MeshMaterial* current = nullptr;
  for (StatementReader in(file); in.next();) {
    const std::string keyword = lowerCase(in.keyword());
    if (keyword == "newmtl") {
      current = &materials[in.name()];
      current->library = file;
      current->name = in.name();
    }
    // Naming the other maps keeps the job from writing over them.
    if (namesMap(keyword) && in.argumentCount() > 0) readMap(in, keyword);
    if (keyword != "kd" && keyword != "map_kd") continue;
    if (current == nullptr) in.fail(inQuotes(in.keyword()) + " comes before any 'newmtl'");
    if (keyword == "kd") {
      current->color = readColor(in, *current);
    } else {
      if (in.argumentCount() == 0) in.fail("the texture's file name is missing");
      const MtlStatement map = readMap(in, keyword);
      current->texture = map.picture;
      current->uvScale = map.uvScale;
      current->uvOffset = map.uvOffset;
      current->wraps = map.wraps;
    }
  }
  return materials;
}

std::span<const MtlStatement> MtlStatements::of(const MeshMaterial& material) {
  if (!material.library || material.isFromGltf) return {};
  const auto [library, isNew] = libraries_.try_emplace(material.library->path);
  if (isNew) library->second = readStatements(*material.library);
  return library->second[material.name];
}

}  // namespace cevian
