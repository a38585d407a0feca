#include "interp/applications/sampling/voxels.h"

#include <stdexcept>
#include <string>
#include <utility>

#include "interp/math/batch.h"

namespace cevian {
namespace {

/// A batch is a column of the slab, this many voxels wide.
constexpr int kBlockSide = 64;

/// The block starts at the voxel `first`, and ends below the layer `end`. Returns its runs.
std::vector<VoxelRun> sampleBlock(const Interpolant& field, const VoxelGrid& grid,
                                  const VoxelCover& cover, const std::array<int, 3>& first, int end,
                                  VoxelSink& sink) {
  const int right = std::min(grid.counts[0], first[0] + kBlockSide);
  const int top = std::min(grid.counts[1], first[1] + kBlockSide);
  std::vector<VoxelRun> runs;
  size_t count = 0;
  for (int k = first[2]; k < end; ++k) {
    for (int j = first[1]; j < top; ++j) {
      for (VoxelRun run = {first[0], first[0], j, k}; cover.findNext(run, right);) {
        runs.push_back(run);
        count += run.end - run.begin;
      }
    }
  }
  Table points(count, 3);
  for (size_t row = 0; const VoxelRun& run : runs) {
    for (int i = run.begin; i < run.end; ++i)
      setPoint(points.cells(), row++, grid.center(i, run.j, run.k));
  }
  const Table values = field.evaluate(points, {grid.step});
  for (std::span<const double> rest = values.cells(); const VoxelRun& run : runs) {
    const size_t cells = (run.end - run.begin) * values.columns();
    sink.store(run, rest.first(cells), cover);
    rest = rest.subspan(cells);
  }
  return runs;
}

}  // namespace

VoxelGrid voxelsOfSide(const Box3& bounds, double side, int margin, int mostAlong) {
  if (!(side > 0 && std::isfinite(side)))
    throw std::invalid_argument("the side of a voxel must be positive and finite");
  VoxelGrid grid = {{}, side};
  for (int axis = 0; axis < 3; ++axis) {
    // A length that is a whole number of voxels gets no further one from rounding.
    const double count = std::max(1.0, std::ceil(bounds.size()[axis] / side - 1e-6)) + 2 * margin;
    if (count > mostAlong)
      throw std::invalid_argument("voxels so small would be more than " +
                                  std::to_string(mostAlong) + " along a side");
    grid.counts[axis] = int(count);
  }
  grid.low = bounds.center() - grid.size() * 0.5;
  return grid;
}

void sampleVoxels(const Interpolant& field, const ClosedMesh& solid, const VoxelGrid& grid,
                  int margin, int depth, std::span<const int> firstLayers, VoxelSink& sink) {
  const int across = (grid.counts[0] + kBlockSide - 1) / kBlockSide;
  const int blocks = across * ((grid.counts[1] + kBlockSide - 1) / kBlockSide);
  const auto endOf = [&](size_t slab) {
    return std::min(grid.counts[2], firstLayers[slab] + depth);
  };
  const auto coverOf = [&](size_t slab) -> std::unique_ptr<VoxelCover> {
    if (slab == firstLayers.size()) return nullptr;
    return std::make_unique<VoxelCover>(solid, grid, firstLayers[slab], endOf(slab), margin);
  };
  std::unique_ptr<VoxelCover> next = coverOf(0);
  for (size_t slab = 0; slab < firstLayers.size(); ++slab) {
    const std::unique_ptr<VoxelCover> cover = std::exchange(next, nullptr);
    std::vector<std::vector<VoxelRun>> stored(blocks);
    forEachChunk(blocks + 1, 1, [&](size_t task, size_t /*end*/) {
      // One thread prepares the next slab meanwhile.
      if (task == 0) {
        next = coverOf(slab + 1);
        return;
      }
      const int block = int(task) - 1;
      stored[block] =
          sampleBlock(field, grid, *cover,
                      {block % across * kBlockSide, block / across * kBlockSide, firstLayers[slab]},
                      endOf(slab), sink);
    });
    sink.endSlab(firstLayers[slab], endOf(slab), stored);
  }
}

}  // namespace cevian
