#pragma once

#include <array>

#include "interp/math/box.h"

namespace cevian {

/// Cubic voxels. Voxel (i, j, k) has its centre at low + step × (i + ½, j + ½, k + ½).
struct VoxelGrid {
  Vec3 low;
  double step = 1;
  std::array<int, 3> counts = {1, 1, 1};

  /// With `size` voxels along the longest side, of which `margin` at each end are past `bounds`.
  static VoxelGrid around(const Box3& bounds, int size, int margin) {
    VoxelGrid grid;
    grid.step = maxComponent(bounds.size()) / (size - 2 * margin);
    for (int axis = 0; axis < 3; ++axis) {
      grid.counts[axis] =
          std::max(1, int(std::ceil(bounds.size()[axis] / grid.step - 1e-6))) + 2 * margin;
    }
    grid.low = bounds.center() - grid.size() * 0.5;
    return grid;
  }

  Vec3 size() const { return Vec3{double(counts[0]), double(counts[1]), double(counts[2])} * step; }
  Vec3 center(int i, int j, int k) const { return low + Vec3{i + 0.5, j + 0.5, k + 0.5} * step; }
  /// In these coordinates, the voxels' centres are at their indices.
  Vec3 pointAt(Vec3 place) const { return low + (place + Vec3{0.5, 0.5, 0.5}) * step; }
  Vec3 placeOf(Vec3 point) const { return (point - low) / step - Vec3{0.5, 0.5, 0.5}; }
};

}  // namespace cevian
