#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <utility>

#include "interp/math/box.h"

namespace cevian {

/// A point of a batch, small enough to be moved around quickly.
struct alignas(16) SortedPoint {
  static SortedPoint at(Vec3 place, uint32_t row) {
    // Further places are pulled in, so that a cell's box stays finite in single precision.
    constexpr Vec3 kFarthest = {1e30, 1e30, 1e30};
    return {toFloats(min(max(place, -kFarthest), kFarthest)), row};
  }

  std::array<float, 3> place;
  uint32_t row;
};

/// Some of a batch's points. Splitting a cell reorders them.
struct PointCell {
  explicit PointCell(std::span<SortedPoint> members);

  /// Splits the cell at the middle of its longest side. Neither half is empty, given two points or
  /// more.
  std::pair<PointCell, PointCell> halves() const;
  /// Afterwards, each run of `size` points, and each pair of runs, lies close together.
  void sortIntoPackets(size_t size) const;

  std::span<SortedPoint> points;
  Box3 box;
};

}  // namespace cevian
