#include "renderer/jobs/bake.h"

#include <memory>
#include <utility>
#include "interp/applications/sampling/voxel_cover.h"
#include "interp/math/batch.h"

namespace cevian {
namespace {

/// A batch is a column of the slab, this many voxels wide.
constexpr int kBlockSide = 64;
constexpr double kSlabBytes = 400e6;

/// Returns the voxels that it wrote.
std::vector<VoxelRun> bakeBlock(const InteriorField& field, const BakeView& view,
                                const VoxelCover& cover, const std::array<int, 3>& first,
                                std::span<Image> slab) {
  const int right = std::min(view.grid.counts[0], first[0] + kBlockSide);
  const int top = std::min(view.grid.counts[1], first[1] + kBlockSide);
  std::vector<VoxelRun> runs;
  size_t count = 0;
  for (int k = first[2]; k < first[2] + std::ssize(slab); ++k) {
    for (int j = first[1]; j < top; ++j) {
      for (VoxelRun run = {first[0], first[0], j, k}; cover.findNext(run, right);) {
        runs.push_back(run);
        count += run.end - run.begin;
      }
    }
  }
  Table points(count, 3);
  double* coordinate = points.cells().data();
  for (const VoxelRun& run : runs) {
    for (int i = run.begin; i < run.end; ++i) {
      const Vec3 center = view.grid.center(i, run.j, run.k);
      for (int axis = 0; axis < 3; ++axis) *coordinate++ = center[axis];
    }
  }
  const Table values = field.evaluate(points);
  size_t row = 0;
  for (const VoxelRun& run : runs) {
    Image& page = slab[run.k - first[2]];
    const int y = page.height() - 1 - run.j;
    const size_t voxels = cover.indexOf(0, run.j, run.k);
    for (int i = run.begin; i < run.end; ++i) {
      view.channels.store(values.row(row++), page, i, y);
      page.pixel(i, y).back() = cover.density(voxels + i);
    }
  }
  return runs;
}

void erase(std::span<const VoxelRun> runs, int firstLayer, std::span<Image> slab) {
  for (const VoxelRun& run : runs) {
    Image& page = slab[run.k - firstLayer];
    std::fill_n(page.pixel(run.begin, page.height() - 1 - run.j).data(),
                (run.end - run.begin) * page.channels(), 0.0F);
  }
}

}  // namespace

std::vector<std::string> BakeView::channelNames() const {
  std::vector<std::string> names = channels.names();
  names.emplace_back("density");
  return names;
}

int BakeView::slabDepth() const {
  const double pageBytes =
      double(sizeof(float) * channelNames().size()) * grid.counts[0] * grid.counts[1];
  int depth = 32;
  while (depth > 1 && depth * pageBytes > kSlabBytes) depth /= 2;
  return depth;
}

void bake(const InteriorField& field, const BakeView& view, Share share, PageWriter& pages,
          const Progress& progress) {
  const int width = view.grid.counts[0], height = view.grid.counts[1], layers = view.grid.counts[2];
  const int depth = view.slabDepth(), slabs = (layers + depth - 1) / depth;
  const int across = (width + kBlockSide - 1) / kBlockSide;
  const int blocks = across * ((height + kBlockSide - 1) / kBlockSide);
  std::vector<Image> images;
  const auto coverOf = [&](int index) {
    return std::make_unique<VoxelCover>(field.data().model().solid(), view.grid, index * depth,
                                        std::min(layers, (index + 1) * depth), view.margin);
  };
  std::unique_ptr<VoxelCover> nextCover;
  for (int index = int(share.index); index < slabs; index += int(share.count)) {
    const int first = index * depth, end = std::min(layers, first + depth);

    while (std::ssize(images) < end - first)
      images.emplace_back(width, height, view.channelNames());
    const std::span<Image> slab = std::span(images).first(end - first);
    const std::unique_ptr<VoxelCover> cover =
        nextCover ? std::exchange(nextCover, nullptr) : coverOf(index);
    std::vector<std::vector<VoxelRun>> written(blocks);
    // One thread prepares the next slab meanwhile.
    forEachChunk(blocks + 1, 1, [&](size_t task, size_t /*end*/) {
      if (task == 0) {
        if (index + int(share.count) < slabs) nextCover = coverOf(index + int(share.count));
        return;
      }
      const size_t block = task - 1;
      written[block] = bakeBlock(
          field, view, *cover,
          {int(block % across) * kBlockSide, int(block / across) * kBlockSide, first}, slab);
      progress(1.0 / blocks / double(share.countOf(slabs)));
    });
    for (const Image& page : slab) pages.add(page);
    forEachChunk(blocks, 1,
                 [&](size_t block, size_t /*end*/) { erase(written[block], first, slab); });
  }
}

}  // namespace cevian
