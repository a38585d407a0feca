#pragma once

#include <algorithm>
#include <memory>

namespace cevian {

/// A number for each point in each of some columns, laid out for vector instructions: every column
/// is padded to whole blocks.
class Columns {
 public:
  /// Columns are padded to blocks that hold two of the widest vectors of floats.
  static constexpr size_t kBlock = 32;

  /// All cells start as zero.
  Columns(size_t points, size_t columns) : Columns(unset(points, columns)) {
    std::fill_n(cells_.get(), stride_ * columns_, 0.0);
  }
  static Columns unset(size_t points, size_t columns) {
    Columns result;
    result.points_ = points;
    result.stride_ = (points + kBlock - 1) / kBlock * kBlock;
    result.columns_ = columns;
    result.cells_ = std::make_unique_for_overwrite<double[]>(result.stride_ * columns);
    return result;
  }

  /// Makes columns of x, y and z from `pointAt(index)`. The padding repeats the last point.
  template <class PointAt>
  static Columns ofPoints(size_t count, const PointAt& pointAt) {
    Columns result = unset(count, 3);
    double *x = result[0], *y = result[1], *z = result[2];
    for (size_t i = 0; i < result.stride_; ++i) {
      const auto point = pointAt(i < count ? i : count - 1);
      x[i] = point.x;
      y[i] = point.y;
      z[i] = point.z;
    }
    return result;
  }

  size_t points() const { return points_; }
  size_t columns() const { return columns_; }
  size_t stride() const { return stride_; }
  double* operator[](size_t column) { return cells_.get() + column * stride_; }
  const double* operator[](size_t column) const { return cells_.get() + column * stride_; }

 private:
  Columns() = default;

  size_t points_ = 0, stride_ = 0, columns_ = 0;
  std::unique_ptr<double[]> cells_;
};

}  // namespace cevian
