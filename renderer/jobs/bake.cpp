#include "renderer/jobs/sampling.h"

#include <memory>
#include <utility>
#include "interp/applications/sampling/voxels.h"
#include "interp/math/batch.h"

namespace cevian {
namespace {

constexpr double kSlabBytes = 400e6;

/// Holds one slab as images, and hands them on when it is complete.
class PageSink final : public VoxelSink {
 public:
  PageSink(const BakeView& view, PageWriter& pages, std::function<void()> onSlab)
      : view_(view), pages_(pages), onSlab_(std::move(onSlab)), depth_(view.slabDepth()) {
    while (std::ssize(slab_) < std::min(depth_, view.grid.counts[2]))
      slab_.emplace_back(view.grid.counts[0], view.grid.counts[1], view.channelNames());
  }

  void store(const VoxelRun& run, std::span<const double> values,
             const VoxelCover& cover) override {
    Image& page = slab_[run.k % depth_];
    const int y = page.height() - 1 - run.j;
    const size_t channels = values.size() / (run.end - run.begin),
                 voxels = cover.indexOf(0, run.j, run.k);
    for (int i = run.begin; i < run.end; ++i) {
      view_.channels.store(values.subspan((i - run.begin) * channels, channels), page, i, y);
      page.pixel(i, y).back() = cover.density(voxels + i);
    }
  }

  void endSlab(int first, int end, std::span<const std::vector<VoxelRun>> stored) override {
    for (int k = first; k < end; ++k) pages_.add(slab_[k - first]);
    // Most voxels are empty, so only those that were written are erased.
    forEachChunk(stored.size(), 1, [&](size_t task, size_t /*end*/) {
      for (const VoxelRun& run : stored[task]) {
        Image& page = slab_[run.k - first];
        std::fill_n(page.pixel(run.begin, page.height() - 1 - run.j).data(),
                    (run.end - run.begin) * page.channels(), 0.0F);
      }
    });
    onSlab_();
  }

 private:
  const BakeView& view_;
  PageWriter& pages_;
  std::function<void()> onSlab_;
  int depth_;
  std::vector<Image> slab_;
};

}  // namespace

std::vector<std::string> BakeView::channelNames() const {
  std::vector<std::string> names = channels.names();
  names.emplace_back("density");
  return names;
}

int BakeView::slabDepth() const {
  const double pageBytes =
      double(sizeof(float) * channelNames().size()) * grid.counts[0] * grid.counts[1];
  int depth = kDeepestSlab;
  while (depth > 1 && depth * pageBytes > kSlabBytes) depth /= 2;
  return depth;
}

void bake(const InteriorField& field, const BakeView& view, Share share, PageWriter& pages,
          const Progress& progress) {
  const int depth = view.slabDepth();
  std::vector<int> firsts;
  for (int layer = share.index * depth; layer < view.grid.counts[2]; layer += share.count * depth)
    firsts.push_back(layer);
  PageSink sink(view, pages, [&] { progress(1.0 / double(firsts.size())); });
  sampleVoxels(field.field(), field.solid(), view.grid, view.margin, depth, firsts, sink);
}

}  // namespace cevian
