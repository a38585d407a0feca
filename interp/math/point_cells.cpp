#include "interp/math/point_cells.h"

#include <Eigen/Core>
#include <algorithm>
#include <bit>
#include <vector>

namespace cevian {
namespace {

/// Moves the points below the limit to the front, without a branch. Returns their number.
size_t partition(std::span<SortedPoint> points, int axis, float limit) {
  thread_local std::vector<SortedPoint> spare;
  if (spare.size() < points.size()) spare.resize(points.size());
  SortedPoint *front = points.data(), *back = spare.data();
  for (const SortedPoint& point : points) {
    const size_t isBelow = point.place[axis] < limit ? 1 : 0;
    *back = point;
    *front = point;
    front += isBelow;
    back += 1 - isBelow;
  }
  std::copy(spare.data(), back, front);
  return front - points.data();
}

/// Moves the `count` lowest points to the front, by guessing their limit as if all were spread
/// evenly. Nearly will do, since only speed depends on it.
void select(std::span<SortedPoint> points, int axis, double low, double high, size_t count) {
  for (int round = 0; round < 2 && count > 0 && count < points.size(); ++round) {
    const double limit = low + (high - low) * double(count) / double(points.size());
    const size_t below = partition(points, axis, float(limit));
    if (below > count) {
      points = points.first(below);
      high = limit;
    } else {
      points = points.subspan(below);
      count -= below;
      low = limit;
    }
  }
}

}  // namespace

PointCell::PointCell(std::span<SortedPoint> members) : points(members) {
  if (points.empty()) return;
  // The fourth lane holds a row's bits, and is only compared.
  const auto lanesOf = [](const SortedPoint& point) {
    const auto lanes = std::bit_cast<std::array<float, 4>>(point);
    return Eigen::Array4f(Eigen::Array4f::Map(lanes.data()));
  };
  Eigen::Array4f low = lanesOf(points.back()), high = low;
  for (size_t i = 1; i < points.size(); i += 2) {
    const Eigen::Array4f a = lanesOf(points[i - 1]), b = lanesOf(points[i]);
    low = low.min(a.min(b));
    high = high.max(a.max(b));
  }
  box = {{low[0], low[1], low[2]}, {high[0], high[1], high[2]}, false};
}

std::pair<PointCell, PointCell> PointCell::halves() const {
  const int axis = longestAxis(box);
  size_t count = partition(points, axis, float(box.center()[axis]));
  if (count == 0 || count == points.size()) count = points.size() / 2;
  return {PointCell(points.first(count)), PointCell(points.subspan(count))};
}

void PointCell::sortIntoPackets(size_t size) const {
  if (points.size() <= size) return;
  const size_t unit = points.size() > 2 * size ? 2 * size : size;
  const size_t count = (points.size() + unit - 1) / unit / 2 * unit;
  const int axis = longestAxis(box);
  select(points, axis, box.low[axis], box.high[axis], count);
  for (const std::span<SortedPoint> half : {points.first(count), points.subspan(count)}) {
    if (half.size() > size) PointCell(half).sortIntoPackets(size);
  }
}

}  // namespace cevian
