// This folder holds polynomials that stand for smooth functions in a box.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "interp/math/box.h"
#include "interp/math/columns.h"

namespace cevian {

/// A tensor grid of Chebyshev points in a box. An axis of order 1 is taken as flat.
struct ChebyshevGrid {
  Box3 box;
  std::array<int, 3> orders;

  size_t size() const { return size_t(orders[0]) * orders[1] * orders[2]; }
  Columns points() const;
};

/// Polynomials that match smooth functions at the points of a grid, in single precision.
class ChebyshevPatch {
 public:
  /// `values` has a column for each function, at the grid's points.
  ChebyshevPatch(const ChebyshevGrid& grid, const Columns& values);

  Columns evaluate(const Columns& points) const;
  /// The first four functions at one point.
  std::array<float, 4> at(Vec3 point) const;
  /// In the box, the function stays within the second number of the first.
  std::pair<double, double> meanAndSpread(size_t column) const;
  const Box3& box() const { return grid_.box; }
  /// Drops the terms of the highest total degrees, as far as `allowed`. Returns the most that this
  /// changes any function.
  double trim(double allowed);

  /// Estimates the largest error in any function from the last two orders of coefficients, for a
  /// function whose coefficients shrink by at least `decay` from one order to the next.
  double error(double decay) const;

 private:
  template <class Work>
  void forEachTerm(const Work& work) const;

  ChebyshevGrid grid_;
  size_t columns_, stride_;
  int degree_;
  std::vector<float> coefficients_;
};

}  // namespace cevian
