#pragma once

#include <array>
#include <span>
#include <vector>

#include "interp/arrays/box.h"
#include "interp/arrays/table.h"

namespace cevian {

/// A tensor grid of Chebyshev points in a box. An axis of order 1 is taken as flat.
struct ChebyshevGrid {
  Box3 box;
  std::array<int, 3> orders;

  size_t size() const { return size_t(orders[0]) * orders[1] * orders[2]; }
  std::vector<Vec3> points() const;
};

/// Polynomials that match smooth functions at the points of a grid.
class ChebyshevPatch {
 public:
  /// `values` has a row for each of the grid's points, and a column for each function.
  ChebyshevPatch(const ChebyshevGrid& grid, Table values);

  /// A row for each point.
  Table evaluate(std::span<const Vec3> points) const;
  /// For a patch on the same grid.
  void add(const ChebyshevPatch& other);

  /// Estimates the error from the last two orders of coefficients, for a function whose
  /// coefficients shrink by at least `decay` from one order to the next.
  double error(size_t column, double decay) const;

 private:
  ChebyshevGrid grid_;
  Table coefficients_;
};

}  // namespace cevian
