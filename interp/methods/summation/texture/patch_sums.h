#pragma once

#include <span>

#include "interp/methods/summation/texture/patch_tree.h"

namespace cevian {

/// SurfaceDetail::addTriangles for textured pieces, on the calling thread.
void addPatches(const TexturedSoup& surface, PatchTree& tree, std::span<const uint32_t> pieces,
                Vec3 point, double threshold, std::span<double> sums);

}  // namespace cevian
