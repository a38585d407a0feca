#pragma once

#include "interp/mean_value/tree_kernels.h"

namespace cevian {

struct Separated {
  Sources far, near;
};

/// Sorts sources into those wholly outside a ball and the rest, which are split until they are no
/// larger than `detail`. Lengths are at the soup's scale, and `center` is relative to the soup's.
Separated separate(const MeshTree& mesh, const Sources& sources, Vec3 center, double radius,
                   double detail);

}  // namespace cevian
