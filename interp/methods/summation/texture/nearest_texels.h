#pragma once

#include <span>

#include "interp/methods/summation/texture/texels.h"

namespace cevian {

/// Pixel art puts a face's corners on the borders of its texels, where the nearest texel may be a
/// neighbour's. For such a picture, this moves the face's uv inwards by more than single precision
/// rounds.
inline void drawInwards(std::span<Vec2> uvs, const Texels& texels) {
  if (!texels.isNearest) return;
  constexpr double kTexels = 2e-3;
  const Box2 bounds = Box2::around(uvs);
  const Vec2 step = min({kTexels / texels.width, kTexels / texels.height}, bounds.size() / 2);
  for (Vec2& uv : uvs) uv = min(max(uv, bounds.low + step), bounds.high - step);
}

}  // namespace cevian
