#pragma once

#include <functional>

#include "interp/math/table.h"

namespace cevian {

/// The mean value interpolant at fixed points, as its two sums W and W F, kept up to date while
/// the polygon's edges are split.
///
/// This is the update of Hormann 2004, equations 14 and 15, in a form without their pole on the
/// line through the old edge: the old edge's terms leave the sums, and the new edges' enter.
///
/// A sample is x, y and the channels, for a polygon of about unit size with the domain on the left.
class RunningSums {
 public:
  /// `edges` has a row of two samples for each edge. The points are multiplied by `scale`.
  RunningSums(std::span<const double> points, double scale, const Table& edges);

  /// `splits` has a row of three samples for each, with the new one in the middle. `edgesAfter`
  /// gives the polygon after them all, for the points so near an old edge that its terms had
  /// drowned the others.
  void split(const Table& splits, const std::function<Table()>& edgesAfter);

  /// A row of F for each point.
  Table values() const;
  double weightSum(size_t point) const;
  /// The most that negative weights magnify an error at a point inside: Σ|w| / Σw.
  double amplification() const { return amplification_; }
  /// How many times a point has had to be summed anew.
  size_t recomputations() const { return recomputations_; }

 private:
  /// Returns the points whose sums have cancelled.
  std::vector<size_t> add(const Table& rows);

  size_t count_, channels_;
  std::vector<double> groups_;  ///< See sum_kernels.h.
  double amplification_ = 1;
  size_t recomputations_ = 0;
};

}  // namespace cevian
