// This folder holds polynomials that stand for smooth functions in a box.
#pragma once

#include <array>
#include <functional>
#include <span>
#include <vector>

#include "interp/math/box.h"
#include "interp/math/columns.h"
#include "interp/math/prefetch.h"
#include "interp/math/table.h"

namespace cevian {

/// A tensor grid of Chebyshev points in a box. An axis of order 1 is taken as flat.
struct ChebyshevGrid {
  Box3 box;
  std::array<int, 3> orders;

  size_t size() const { return size_t(orders[0]) * orders[1] * orders[2]; }
  Columns points() const;
};

inline constexpr int kMostChebyshevOrder = 16;
inline constexpr size_t kChebyshevGroup = 4;

/// Sums Chebyshev series at the points, into the columns of `out`. `coefficients` has a row for
/// each term, of a whole number of groups of kChebyshevGroup. Terms above the total `degree` are
/// left out.
void sumChebyshevSeries(const ChebyshevGrid& grid, std::span<const float> coefficients, int degree,
                        const Columns& points, Columns& out);

/// Polynomials that match smooth functions at the points of a grid, in single precision.
class ChebyshevPatch {
 public:
  /// The size of a term, from its coefficient in each function.
  using Gauge = std::function<float(std::span<const float>)>;
  static float largest(std::span<const float> term);

  /// `values` has a column for each function, at the grid's points.
  ChebyshevPatch(const ChebyshevGrid& grid, const Columns& values);

  Columns evaluate(const Columns& points) const;
  void evaluate(Vec3 point, std::span<double> out) const;
  void fetchSoon() const { prefetch(coefficients_.data(), coefficients_.size()); }
  size_t bytes() const { return sizeof(float) * coefficients_.capacity(); }
  /// In the box, the function stays within the second number of the first.
  std::pair<double, double> meanAndSpread(size_t column) const;
  /// Drops the terms of the highest total degrees, as far as `allowed`. Returns the most that this
  /// changes any function.
  double trim(double allowed, const Gauge& gauge);
  /// The same by the root mean square of the change. All terms above `mostDegree` go.
  double trimOnAverage(double allowed, int mostDegree);
  int degree() const { return degree_; }
  /// The coefficients of the monomials, in the order of termOf(), for coordinates that run from -1
  /// to 1 across the box.
  Table powers() const;

  /// The sum of the sizes of the terms of the last order, and of some rounding. By symmetry, every
  /// other order may vanish, so the one before counts too, as if it shrank by `decay`. The error is
  /// a share of this.
  double tail(double decay, const Gauge& gauge = largest) const;
  /// The root mean square of the terms of the last order, in any function.
  double lastOrderSize() const;

 private:
  template <class Work>
  void forEachTerm(const Work& work) const;

  ChebyshevGrid grid_;
  size_t columns_, stride_;
  int degree_;
  std::vector<float> coefficients_;
};

}  // namespace cevian
