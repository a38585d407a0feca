#pragma once

#include "interp/methods/summation/tree/tree_kernels.h"

namespace cevian {

/// The points within `reach` of a box. Lengths are at the soup's scale.
struct Surroundings {
  Vec3 center;  ///< Relative to the soup's.
  Frame axes;
  Vec3 halfSize;
  double reach;
};

struct Separated {
  Sources far, near;
};

/// Sorts sources into those wholly outside the surroundings and the rest. Nodes that lie across
/// their border are split until they are no larger than `detail`. With `keepsLeaves`, the rest are
/// whole subtrees.
Separated separate(const MeshTree& mesh, const Sources& sources, const Surroundings& around,
                   double detail, bool keepsLeaves);

}  // namespace cevian
