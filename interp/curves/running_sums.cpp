#include "interp/curves/running_sums.h"

#include <algorithm>
#include <mutex>

#include "interp/curves/sum_kernels.h"
#include "interp/math/batch.h"

namespace cevian {

RunningSums::RunningSums(std::span<const double> points, double scale, const Table& edges)
    : count_(points.size() / 2),
      channels_(edges.columns() / 2 - 2),
      groups_((count_ + kGroup - 1) / kGroup * groupSize(channels_)) {
  checkBatch(points, 2, 0, 0);
  for (size_t i = 0; i < (count_ + kGroup - 1) / kGroup * kGroup; ++i) {
    const size_t point = std::min(i, count_ - 1);
    groups_[slot(i, kX, channels_)] = points[2 * point] * scale;
    groups_[slot(i, kY, channels_)] = points[2 * point + 1] * scale;
  }
  add(edges);
}

std::vector<size_t> RunningSums::add(const Table& rows) {
  const size_t size = groupSize(channels_);
  const size_t chunk = std::clamp<size_t>(16384 / (rows.rows() + 1), 8, 256);
  std::vector<size_t> spoilt;
  std::mutex mutex;
  amplification_ = 1;
  forEachChunk(groups_.size() / size, chunk, [&](size_t begin, size_t end) {
    const SumHealth health =
        addToSums(rows, channels_, std::span(groups_).subspan(begin * size, (end - begin) * size));
    const std::lock_guard lock(mutex);
    amplification_ = std::max(amplification_, health.amplification);
    for (const size_t point : health.spoilt) spoilt.push_back(begin * kGroup + point);
  });
  return spoilt;
}

void RunningSums::split(const Table& splits, const std::function<Table()>& edgesAfter) {
  const std::vector<size_t> spoilt = add(splits);
  if (spoilt.empty()) return;
  std::vector<double> points;
  for (const size_t i : spoilt) {
    points.insert(points.end(), {groups_[slot(i, kX, channels_)], groups_[slot(i, kY, channels_)]});
  }
  const RunningSums fresh(points, 1, edgesAfter());
  for (size_t i = 0; i < spoilt.size(); ++i) {
    for (size_t quantity = 0; quantity < kFirstChannel + channels_; ++quantity) {
      groups_[slot(spoilt[i], quantity, channels_)] = fresh.groups_[slot(i, quantity, channels_)];
    }
  }
  recomputations_ += spoilt.size();
  amplification_ = std::max(amplification_, fresh.amplification_);
}

double RunningSums::weightSum(size_t point) const {
  return groups_[slot(point, kWeight, channels_)];
}

Table RunningSums::values() const {
  Table values(count_, channels_);
  for (size_t i = 0; i < count_; ++i) {
    for (size_t c = 0; c < channels_; ++c) {
      values(i, c) = groups_[slot(i, kFirstChannel + c, channels_)] / weightSum(i);
    }
  }
  return values;
}

}  // namespace cevian
