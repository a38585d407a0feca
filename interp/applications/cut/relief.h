#pragma once

#include <span>
#include <vector>

namespace cevian {

/// A normal map for a square texture, whose brightness is taken as a height. `colors` has linear
/// red, green and blue for each texel, row by row from the top, and `height` is that of white above
/// black, in texels. Each texel gets a unit normal, with x along u and y upwards, as in glTF.
std::vector<float> reliefNormals(std::span<const float> colors, int side, double height);

}  // namespace cevian
