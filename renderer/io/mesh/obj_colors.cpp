#include "renderer/io/mesh/obj_colors.h"

#include <fmt/format.h>
#include <bitset>
#include <charconv>

#include "renderer/io/words.h"

namespace cevian {
namespace {

/// Words in the headers of programs that write colours as they show on screen.
constexpr std::string_view kSrgbSigns[] = {
    kSrgbComment, "Blender",      "MeshLab", "VCGLIB",         "trimesh",           "ZBrush",
    "Open3D",     "CloudCompare", "Agisoft", "RealityCapture", "Capturing Reality", "Meshmixer",
    "Artec",      "Polycam"};

/// Numbers that would all be 255ths by chance more often than this are no sign of bytes.
constexpr double kMostChance = 1e-3;

/// Half a unit in the last decimal place that any of the numbers has, or the rounding of a float.
double roundingOf(std::span<const Color> colors) {
  constexpr double kFinest = 1e7;
  double scale = 1;
  for (const Color color : colors) {
    for (int c = 0; c < 3; ++c) {
      while (scale < kFinest && std::abs(std::remainder(color[c] * scale, 1.0)) > 1e-6) scale *= 10;
    }
  }
  return 0.5 / scale + 1 / kFinest;
}

/// Whether the colours were bytes once. Multiples of 0.2 are 255ths too, but prove nothing.
bool are255ths(std::span<const Color> colors) {
  const double slack = 255 * roundingOf(colors);
  std::bitset<256> telling;
  for (const Color color : colors) {
    for (int c = 0; c < 3; ++c) {
      const double byte = std::round(255 * color[c]);
      if (!(std::abs(255 * color[c] - byte) <= slack && byte >= 0 && byte <= 255)) return false;
      if (int(byte) % 51 != 0) telling.set(size_t(byte));
    }
  }
  return std::pow(2 * slack, double(telling.count())) < kMostChance;
}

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
          Color{double(bits >> 16 & 255), double(bits >> 8 & 255), double(bits & 255)} / 255);
    }
    return digits.size() % 8 == 0;
  }
  for (const std::string_view sign : kSrgbSigns) {
    if (isInHeader && lowerCase(text).find(lowerCase(sign)) != std::string::npos) srgbSign_ = sign;
  }
  return true;
}

ColorReading ObjColors::guessReading(std::span<const Color> given) const {
  if (!srgbSign_.empty()) return {true, "as the header has " + inQuotes(srgbSign_)};
  if (are255ths(given)) return {true, "as all are 255ths"};
  return {false, "as nothing shows that they are sRGB"};
}

void ObjColors::giveTo(Mesh& mesh, VertexColors asked, const Warn& warn) && {
  const Location file = {mesh.source};
  const bool isPolypaint = numbers_.empty();
  if (isPolypaint && polypaint_.size() > mesh.positions.size())
    return warn(file.describe("there are more #MRGB colours than vertices, so they are ignored"));
  if (isPolypaint) numbers_.assign(polypaint_.begin(), polypaint_.end());
  std::vector<Color> given;
  for (const std::optional<Color>& color : numbers_) {
    if (color) given.push_back(*color);
  }
  if (given.empty()) return;
  const bool isBytes = areBytes(given);
  if (isBytes)
    warn(file.describe("vertex colours are whole numbers above 1, so they are divided by 255"));
  if (given.size() < mesh.positions.size()) {
    warn(file.describe(fmt::format("only {} of {} vertices have a colour; the others are grey",
                                   given.size(), mesh.positions.size())));
  }
  const ColorReading reading =
      (isBytes || isPolypaint ? ColorReading{true, "as they are bytes"} : guessReading(given))
          .unless(asked);
  mesh.colorReading = reading.text();
  numbers_.resize(mesh.positions.size());
  for (const std::optional<Color>& color : numbers_)
    mesh.colors.push_back(color ? reading.linear(*color / (isBytes ? 255 : 1)) : kDefaultColor);
  uncoverTextures(mesh);
}

}  // namespace cevian
