#include "renderer/io/mesh/obj_colors.h"

#include <fmt/format.h>
#include <charconv>

#include "renderer/io/words.h"

namespace cevian {
namespace {

/// Exporters give white to the vertices of textured faces, where it means "no paint".
void uncoverTextures(Mesh& mesh) {
  const auto isWhite = [](Color color) { return maxComponent(grey(1) - color) < 1e-6; };
  bool isTextured = false;
  for (size_t face = 0, corner = 0; face < mesh.faces.size(); corner += mesh.faceSizes[face++]) {
    const uint32_t material = mesh.faces[face].material;
    if (material == kNone || !mesh.materials[material].texture) continue;
    isTextured = true;
    for (const uint32_t vertex :
         std::span(mesh.cornerVertices).subspan(corner, mesh.faceSizes[face])) {
      if (!isWhite(mesh.colors[vertex])) return;
    }
  }
  if (!isTextured || !mesh.hasUvs()) return;
  if (std::ranges::all_of(mesh.colors, isWhite)) return mesh.colors.clear();
  mesh.colorsAreTints = true;
  for (MeshMaterial& material : mesh.materials) material.color = grey(1);
}

}  // namespace

void ObjColors::add(size_t vertex, Color numbers) {
  numbers_.resize(vertex + 1);
  numbers_.back() = numbers;
}

bool ObjColors::readComment(std::string_view text, bool isInHeader) {
  // Each vertex has eight hexadecimal digits: a mask, then red, green and blue.
  const std::string_view digits = text.starts_with("MRGB ") ? trim(text.substr(5)) : "";
  if (!digits.empty() && digits.find_first_not_of("0123456789abcdefABCDEF") == digits.npos) {
    for (size_t at = 0; at + 8 <= digits.size(); at += 8) {
      uint32_t bits = 0;
      std::from_chars(&digits[at], &digits[at] + 8, bits, 16);
      polypaint_.push_back(
          Color{double(bits >> 16 & 255), double(bits >> 8 & 255), double(bits & 255)});
    }
    return digits.size() % 8 == 0;
  }
  if (isInHeader) rule_.readHeaderComment(text);
  return true;
}

void ObjColors::giveTo(Mesh& mesh) && {
  const Location file = {mesh.source};
  const bool isPolypaint = numbers_.empty();
  if (isPolypaint && polypaint_.size() > mesh.positions.size())
    return mesh.colorFaults.push_back(
        file.describe("there are more #MRGB colours than vertices, so they are ignored"));
  if (isPolypaint) numbers_.assign(polypaint_.begin(), polypaint_.end());
  std::vector<Color> given;
  for (const std::optional<Color>& color : numbers_) {
    if (color) given.push_back(*color);
  }
  if (given.empty()) return;
  if (given.size() < mesh.positions.size()) {
    mesh.colorFaults.push_back(
        file.describe(fmt::format("only {} of {} vertices have a colour; the others are grey",
                                  given.size(), mesh.positions.size())));
  }
  mesh.colorReading = rule_.makeLinear(given, isPolypaint ? 255 : 0);
  numbers_.resize(mesh.positions.size());
  for (auto next = given.begin(); const std::optional<Color>& color : numbers_)
    mesh.colors.push_back(color ? *next++ : kDefaultColor);
  uncoverTextures(mesh);
}

}  // namespace cevian
