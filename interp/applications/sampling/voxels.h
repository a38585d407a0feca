#pragma once

#include "interp/applications/sampling/voxel_cover.h"
#include "interp/methods/interpolant.h"

namespace cevian {

inline constexpr int kDefaultVolumeSize = 128;
/// Layers of voxels that are worked on together share their far field.
inline constexpr int kDeepestSlab = 32;

/// Values reach so many voxels past the surface, so that a renderer's filter finds no dark fringe.
inline constexpr int kDefaultMargin = 3;
inline int defaultMarginFor(int size) {
  return std::min(kDefaultMargin, size / 4);
}

/// Voxels of this side, centred on `bounds`, with `margin` of them past each end. Throws
/// std::invalid_argument unless the side is positive, and at most `mostAlong` lie along each axis.
VoxelGrid voxelsOfSide(const Box3& bounds, double side, int margin, int mostAlong);

/// Takes the voxels of a volume, a slab of layers at a time.
class VoxelSink {
 public:
  virtual ~VoxelSink() = default;
  /// Is called on many threads, for each voxel that is inside or within the margin. The values of
  /// the run's voxels follow each other.
  virtual void store(const VoxelRun& run, std::span<const double> values,
                     const VoxelCover& cover) = 0;
  /// The layers from `first` up to `end` are complete. `stored` has the runs of each task.
  virtual void endSlab(int first, int end, std::span<const std::vector<VoxelRun>> stored) = 0;
};

/// Samples the slabs of `depth` layers that start at `firstLayers`, in turn.
void sampleVoxels(const Interpolant& field, const ClosedMesh& solid, const VoxelGrid& grid,
                  int margin, int depth, std::span<const int> firstLayers, VoxelSink& sink);

}  // namespace cevian
