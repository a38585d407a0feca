#pragma once

#include <span>
#include <vector>

namespace cevian {

/// A number for each point in each of some columns, laid out for vector instructions: every column
/// is padded to whole blocks.
class Columns {
 public:
  /// Two of the widest vectors of floats.
  static constexpr size_t kBlock = 32;

  Columns(size_t points, size_t columns)
      : points_(points),
        stride_((points + kBlock - 1) / kBlock * kBlock),
        columns_(columns),
        cells_(stride_ * columns) {}

  /// Of `pointAt(index)`. The padding repeats the last point.
  template <class PointAt>
  static Columns ofPoints(size_t count, const PointAt& pointAt) {
    Columns result(count, 3);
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
  double* operator[](size_t column) { return cells_.data() + column * stride_; }
  const double* operator[](size_t column) const { return cells_.data() + column * stride_; }

 private:
  size_t points_, stride_, columns_;
  std::vector<double> cells_;
};

}  // namespace cevian
