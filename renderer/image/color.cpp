#include "renderer/image/color.h"

#include <charconv>

namespace cevian {

double srgbToLinear(double encoded) {
  return encoded <= 0.04045 ? encoded / 12.92 : std::pow((encoded + 0.055) / 1.055, 2.4);
}

double linearToSrgb(double linear) {
  return linear <= 0.0031308 ? linear * 12.92 : 1.055 * std::pow(linear, 1 / 2.4) - 0.055;
}

Color srgbToLinear(Color encoded) {
  return {srgbToLinear(encoded.x), srgbToLinear(encoded.y), srgbToLinear(encoded.z)};
}

std::optional<Color> parseHexColor(std::string_view text) {
  if (text.size() != 7 || text[0] != '#') return std::nullopt;
  unsigned bits = 0;
  if (std::from_chars(&text[1], text.data() + 7, bits, 16).ptr != text.data() + 7) {
    return std::nullopt;
  }
  return srgbToLinear(Color{double(bits >> 16), double(bits >> 8 & 255), double(bits & 255)} / 255);
}

}  // namespace cevian
