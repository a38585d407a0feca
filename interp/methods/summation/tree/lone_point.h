#pragma once

#include <span>

#include "interp/methods/summation/tree/tree_kernels.h"

namespace cevian {

// The tree's sums for a point that comes alone, over the subtrees at `roots`.

/// The rough size of the whole sum of weights, given that over the rest of the surface.
double estimateWeightSum(const MeshTree& mesh, std::span<const uint32_t> roots, Vec3 point,
                         double rest);

/// Adds to `sums` the weights, then the weighted values in each channel. Each part's error in its
/// weight is below the threshold. Returns their total.
double addSubtrees(const MeshTree& mesh, std::span<const uint32_t> roots, Vec3 point,
                   double threshold, std::span<double> sums);

}  // namespace cevian
