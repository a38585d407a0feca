// The two ways to integrate a texture: down to its texels, for points, and down to a footprint, for
// the pixels of a picture.
#pragma once

#include "interp/methods/summation/texture/pieces.h"

namespace cevian {

/// A texture on a piece, as the nearest colours that are linear there.
struct LinearColors {
  std::array<Vec3, 3> corners;
  Vec3 typical;  ///< The root mean square of the rest, by channel.
};

/// Quick, and accurate but for what lies within a texel of the piece's edges.
LinearColors nearestLinearColors(const TexturePiece& piece);

// These refer to the surface.

std::unique_ptr<Interpolant> texelIntegral(const TexturedSurface& surface, SurfaceKernel kernel,
                                           double tolerance);
/// It needs a footprint, and is quick if the batch fills a flat or a solid box.
std::unique_ptr<Interpolant> filteredIntegral(const TexturedSurface& surface, double tolerance);

}  // namespace cevian
