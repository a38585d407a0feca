#include "renderer/io/mesh/mtl_reader.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "renderer/io/words.h"

namespace cevian {
namespace {

Color readColor(const StatementReader& in, const Warn& warn) {
  if (in.argumentCount() > 0 && (in.argument(0) == "xyz" || in.argument(0) == "spectral")) {
    warn(in.location().describe("only RGB colours are read; this material is grey"));
    return kDefaultColor;
  }
  if (in.argumentCount() == 1) return grey(in.number(0));
  return {in.number(0), in.number(1), in.number(2)};
}

/// Options such as "-s 2 2 1" or "-clamp on" come before the file name. Returns their words' count.
size_t readTexture(const StatementReader& in, MeshMaterial& material) {
  size_t next = 0;
  const auto hasMoreBeforeName = [&] { return next + 1 < in.argumentCount(); };
  while (hasMoreBeforeName() && in.argument(next).starts_with('-')) {
    const std::string_view option = in.argument(next++);
    for (size_t count = 0; hasMoreBeforeName() && count < 3; ++count, ++next) {
      if (count > 0 && !parseNumber(in.argument(next))) break;
      if (option == "-clamp" && in.argument(next) == "on")
        material.wraps = {Wrap::kClamp, Wrap::kClamp};
      if (count > 1 || (option != "-s" && option != "-o")) continue;
      Vec2& pair = option == "-s" ? material.uvScale : material.uvOffset;
      (count == 0 ? pair.x : pair.y) = in.number(next);
    }
  }
  if (in.argumentCount() == 0) in.fail("the texture's file name is missing");
  material.texture = in.fileNamed(in.name(next));
  return next;
}

}  // namespace

std::map<std::string, MeshMaterial> readMtl(const InputFile& file, const Warn& warn) {
  std::map<std::string, MeshMaterial> materials;
  MeshMaterial* current = nullptr;
  for (StatementReader in(file); in.next();) {
    const std::string keyword = lowerCase(in.keyword());
    if (keyword == "newmtl") {
      current = &materials[in.name()];
      current->library = file;
      current->name = in.name();
    }
    if (keyword != "kd" && keyword != "map_kd") continue;
    if (current == nullptr) in.fail(inQuotes(in.keyword()) + " comes before any 'newmtl'");
    if (keyword == "kd") {
      current->color = readColor(in, warn);
    } else {
      readTexture(in, *current);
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
    const bool isMap = keyword.starts_with("map_") || keyword == "bump" || keyword == "norm" ||
                       keyword == "disp" || keyword == "decal" || keyword == "refl";
    MeshMaterial map;
    const size_t words = 1 + (isMap ? readTexture(in, map) : in.argumentCount());
    materials[name].push_back(
        {fmt::format("{}", fmt::join(in.words().first(words), " ")), map.texture});
  }
  return materials;
}

}  // namespace cevian
