#include "renderer/image/color.h"

#include <charconv>

namespace cevian {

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
