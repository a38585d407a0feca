#include "renderer/mesh/mtl_reader.h"

#include "renderer/files/words.h"

namespace cevian {
namespace {

Color readColor(const StatementReader& in) {
  if (in.argumentCount() == 1) return grey(in.number(0));
  return {in.number(0), in.number(1), in.number(2)};
}

/// Options such as "-s 2 2 1" or "-clamp on" come before the file name.
InputFile readTextureName(const StatementReader& in, const Warn& warn) {
  size_t next = 0;
  const auto hasMoreBeforeName = [&] { return next + 1 < in.argumentCount(); };
  while (hasMoreBeforeName() && in.argument(next).starts_with('-')) {
    const std::string_view option = in.argument(next++);
    bool movesTexture = false;
    for (size_t count = 0; hasMoreBeforeName() && count < 3; ++count, ++next) {
      const std::optional<double> value = parseNumber(in.argument(next));
      if (count > 0 && !value) break;
      movesTexture |=
          count < 2 && ((option == "-s" && value != 1) || (option == "-o" && value != 0));
    }
    if (movesTexture)
      warn(in.location().describe("the texture option " + inQuotes(option) + " is ignored"));
  }
  if (in.argumentCount() == 0) in.fail("the texture's file name is missing");
  return in.fileNamed(in.name(next));
}

}  // namespace

std::map<std::string, MeshMaterial> readMtl(const InputFile& file, const Warn& warn) {
  std::map<std::string, MeshMaterial> materials;
  MeshMaterial* current = nullptr;
  for (StatementReader in(file); in.next();) {
    const std::string keyword = lowerCase(in.keyword());
    if (keyword == "newmtl") current = &materials[in.name()];
    if (keyword != "kd" && keyword != "map_kd") continue;
    if (current == nullptr) in.fail(inQuotes(in.keyword()) + " comes before any 'newmtl'");
    if (keyword == "kd") {
      current->color = readColor(in);
    } else {
      current->texture = readTextureName(in, warn);
    }
  }
  return materials;
}

}  // namespace cevian
