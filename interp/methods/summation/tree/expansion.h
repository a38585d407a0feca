#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <vector>

#include "interp/math/monomials.h"
#include "interp/math/quadrature.h"
#include "interp/math/table.h"
#include "interp/methods/summation/mesh/triangle.h"

namespace cevian {

// The far field of a cluster of triangles.
//
// The kernel is the normal derivative of -1 / (2 |x - v|²). Let y = x - c for the cluster's centre
// c, and d = c - v. Then 1 / |d + y|² = Σ Q_k(u, y) / |d|², where u = d / |d|² and Q_k has degree k
// in both u and y. So, cut off at kDegree, the cluster's integral of f × kernel is a polynomial in
// u, over |d|². Its coefficients are linear in the moments ∫ f n·∇(y^α), for |α| <= kDegree.
// A double layer has 1 / |x - v| in place of 1 / (2 |x - v|²), and its polynomial is over |d|.

/// Speed only, but the kernels and the error estimates are written for this degree.
inline constexpr int kDegree = 5;
inline constexpr size_t kTerms = termsTo(kDegree);

using Exponents = std::array<int, 3>;
inline constexpr std::array<Exponents, kTerms> kExponents = [] {
  std::array<Exponents, kTerms> all = {};
  for (int a = 0; a <= kDegree; ++a) {
    for (int b = 0; a + b <= kDegree; ++b) {
      for (int c = 0; a + b + c <= kDegree; ++c) all[termOf(a, b, c)] = {a, b, c};
    }
  }
  return all;
}();

/// What a channel has on a triangle beyond its linear part, at the points of kTriangleRule and
/// times their weights. Null for all channels of a triangle, or for none.
using Residuals =
    std::function<const std::array<float, kRulePoints>*(size_t triangle, size_t channel)>;

/// For f = 1 and for each channel of the data, kTerms moments about some centre.
class Moments {
 public:
  /// The columns are summed a group at a time, and so are padded to whole groups.
  static constexpr size_t kGroup = 4;

  explicit Moments(size_t channels)
      : columns_(channels + 1), moments_((channels / kGroup + 1) * kGroup * kTerms) {}

  /// Takes those of triangles [begin, end); `values` has three rows per triangle of the soup.
  /// `center` is relative to the soup's.
  void setToTriangles(const TriangleSoup& soup, const Table& values, const Residuals& residuals,
                      size_t begin, size_t end, Vec3 center);
  /// Moves the centre. `offset` leads from the new one to the old.
  void shift(Vec3 offset);
  void add(const Moments& other);
  /// Writes a polynomial for each column, in the variable radius × u to keep it within single
  /// precision.
  void writePolynomials(SurfaceKernel kernel, double radius, float* coefficients) const;

 private:
  size_t columns_;
  std::vector<double> moments_;  ///< Group by group, and in each, term by term.
};

}  // namespace cevian
