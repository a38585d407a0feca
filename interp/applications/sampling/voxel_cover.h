#pragma once

#include <cassert>
#include <cstdint>
#include <vector>

#include "interp/applications/sampling/grids.h"
#include "interp/geometry/solid/part_finder.h"

namespace cevian {

/// The voxels of a row from `begin` up to `end`.
struct VoxelRun {
  int begin, end, j, k;
};

/// How a solid fills some layers of a grid: those with k from `first` up to `end`.
class VoxelCover {
 public:
  /// Voxels up to about `margin` voxels outside the solid count as near it.
  VoxelCover(const ClosedMesh& solid, const VoxelGrid& grid, int first, int end, int margin);

  /// The voxels of a row follow each other.
  size_t indexOf(int i, int j, int k) const {
    assert(i >= 0 && i < grid_.counts[0] && j >= 0 && j < grid_.counts[1] && k >= first_ &&
           k <= end_);
    return (size_t(k - first_) * grid_.counts[1] + j) * grid_.counts[0] + i;
  }

  /// Moves on to the row's next run of voxels that are inside or near, if there is one below
  /// `limit`.
  bool findNext(VoxelRun& run, int limit) const;

  /// Falls from 1 to 0 over one voxel's width at the surface of the parts' union, and is above ½
  /// for a centre inside.
  float density(size_t voxel) const {
    const float fall = std::min(0.5F, float(kDistanceSteps - closeness_[voxel]) / kDistanceSteps);
    return (states_[voxel] & kInside) != 0 ? 0.5F + fall : 0.5F - fall;
  }

 private:
  using Corners = std::array<Vec3, 3>;
  static constexpr int kDistanceSteps = 255;
  static constexpr uint8_t kInside = 1, kNear = 2;

  void addCrossings(const Corners& triangle, std::vector<int8_t>& windingSteps) const;
  /// `others` tells where the triangle is buried, and is null for a solid of one part.
  void addDistances(const Corners& triangle, const PartFinder* others);
  void markBall(int i, int j, int k, double radius);

  VoxelGrid grid_;
  /// With the layers from which the margin reaches into the wanted ones.
  int first_, end_;
  /// From kDistanceSteps - 1 on the surface to 0 at a voxel's width from it.
  std::vector<uint8_t> closeness_;
  std::vector<uint8_t> states_;
};

}  // namespace cevian
