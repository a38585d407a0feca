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

/// Options such as "-s 2 2 1" or "-clamp on" come before the file name. Returns their words' count.
size_t skipOptions(const StatementReader& in, MeshMaterial* taking = nullptr) {
  size_t next = 0;
  const auto hasMoreBeforeName = [&] { return next + 1 < in.argumentCount(); };
  while (hasMoreBeforeName() && in.argument(next).starts_with('-')) {
    const std::string_view option = in.argument(next++);
    for (size_t count = 0; hasMoreBeforeName() && count < 3; ++count, ++next) {
      if (count > 0 && !parseNumber(in.argument(next))) break;
      if (taking == nullptr) continue;
      if (option == "-clamp" && in.argument(next) == "on")
        taking->wraps = {Wrap::kClamp, Wrap::kClamp};
      if (count > 1 || (option != "-s" && option != "-o")) continue;
      Vec2& pair = option == "-s" ? taking->uvScale : taking->uvOffset;
      (count == 0 ? pair.x : pair.y) = in.number(next);
    }
  }
  return next;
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
    if (namesMap(keyword) && in.argumentCount() > 0) in.fileNamed(in.name(skipOptions(in)));
    if (keyword != "kd" && keyword != "map_kd") continue;
    if (current == nullptr) in.fail(inQuotes(in.keyword()) + " comes before any 'newmtl'");
    if (keyword == "kd") {
      current->color = readColor(in, *current);
    } else {
      if (in.argumentCount() == 0) in.fail("the texture's file name is missing");
      current->texture = in.fileNamed(in.name(skipOptions(in, current)));
    }
  }
  return materials;
}

std::map<std::string, std::vector<MtlStatement>> readUnusedStatements(const InputFile& file) {
  std::map<std::string, std::vector<MtlStatement>> materials;
  std::string name;
  for (StatementReader in(file); in.next();) {
    const std::string keyword = lowerCase(in.keyword());
    if (keyword == "newmtl") name = in.name();
    if (keyword == "newmtl" || keyword == "kd" || keyword == "map_kd" || in.argumentCount() == 0)
      continue;
    const size_t words = 1 + (namesMap(keyword) ? skipOptions(in) : in.argumentCount());
    materials[name].push_back(
        {fmt::format("{}", fmt::join(in.words().first(words), " ")),
         namesMap(keyword) ? std::optional(in.fileNamed(in.name(words - 1))) : std::nullopt,
         keyword == "map_ka" || keyword == "map_ks" || keyword == "map_ke" || keyword == "refl"});
  }
  return materials;
}

}  // namespace cevian
