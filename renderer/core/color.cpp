#include "renderer/core/color.h"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace cevian {

Color srgbToLinear(Color encoded) {
  return {srgbToLinear(encoded.x), srgbToLinear(encoded.y), srgbToLinear(encoded.z)};
}

bool fitsBytes(Color color) {
  return color == Color{std::round(color.x), std::round(color.y), std::round(color.z)} &&
         maxComponent(color) <= 255 && maxComponent(-color) <= 0;
}

bool areBytes(std::span<const Color> colors) {
  return std::ranges::all_of(colors, fitsBytes) &&
         std::ranges::any_of(colors, [](Color color) { return maxComponent(color) > 1; });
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
