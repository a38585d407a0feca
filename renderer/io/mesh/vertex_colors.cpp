#include "renderer/io/mesh/vertex_colors.h"

#include <bitset>

#include "renderer/io/input_file.h"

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

}  // namespace

void ColorRule::readHeaderComment(std::string_view text) {
  for (const std::string_view sign : kSrgbSigns) {
    if (lowerCase(text).find(lowerCase(sign)) != std::string::npos) srgbSign_ = sign;
  }
}

std::string ColorRule::makeLinear(std::span<Color> colors, double white) const {
  if (white == 0 && areBytes(colors)) white = 255;
  const ColorReading found =
      white > 0            ? ColorReading{true, "as they are whole numbers"}
      : !srgbSign_.empty() ? ColorReading{true, "as the header has " + inQuotes(srgbSign_)}
      : are255ths(colors)  ? ColorReading{true, "as all are 255ths"}
                           : ColorReading{false, "as nothing shows that they are sRGB"};
  const ColorReading reading = found.unless(asked_);
  for (Color& color : colors) color = reading.linear(color / std::max(white, 1.0));
  return reading.text();
}

}  // namespace cevian
