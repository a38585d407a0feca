// This folder holds the small types that all of the renderer shares.
#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "interp/math/srgb.h"
#include "interp/math/vec.h"

namespace cevian {

/// Linear RGB with the primaries of sRGB.
using Color = Vec3;

inline Color grey(double level) {
  return {level, level, level};
}
inline double luminance(Color color) {
  return dot(color, {0.2126, 0.7152, 0.0722});
}

Color srgbToLinear(Color encoded);

/// Whether all three are whole numbers from 0 to 255.
bool fitsBytes(Color color);
/// Whether colours that came without a type are bytes: all fit, and one is above 1.
bool areBytes(std::span<const Color> colors);

/// Reads "#rrggbb" in sRGB as a linear colour.
std::optional<Color> parseHexColor(std::string_view text);

}  // namespace cevian
