#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "interp/math/table.h"
#include "interp/math/triangle_rule.h"
#include "interp/methods/mean_value/mesh/triangle.h"

namespace cevian {

// The far field of a cluster of triangles.
//
// The kernel is the normal derivative of -1 / (2 |x - v|²). Let y = x - c for the cluster's centre
// c, and d = c - v. Then 1 / |d + y|² = Σ Q_k(u, y) / |d|², where u = d / |d|² and Q_k has degree k
// in both u and y. So, cut off at kDegree, the cluster's integral of f × kernel is a polynomial in
// u, over |d|². Its coefficients are linear in the moments ∫ f n·∇(y^α), for |α| <= kDegree.

/// Speed only, but the kernels and the error estimates are written for this degree.
inline constexpr int kDegree = 5;
/// Monomials x^a y^b z^c are listed by falling a, then b, then c, as Horner's rule reads them.
inline constexpr size_t kTerms = (kDegree + 1) * (kDegree + 2) * (kDegree + 3) / 6;

/// What a channel has on a triangle beyond its linear part, at the points of kTriangleRule and
/// times their weights. Null for all channels of a triangle, or for none.
using Residuals =
    std::function<const std::array<float, kRulePoints>*(size_t triangle, size_t channel)>;

/// For f = 1 and for each channel of the data, kTerms moments about some centre.
class Moments {
 public:
  static constexpr size_t kGroup = 4;

  explicit Moments(size_t channels)
      : columns_(channels + 1), moments_((channels / kGroup + 1) * kGroup * kTerms) {}

  /// Adds triangles [begin, end); `values` has three rows per triangle of the soup. `center` is
  /// relative to the soup's.
  void addTriangles(const TriangleSoup& soup, const Table& values, const Residuals& residuals,
                    size_t begin, size_t end, Vec3 center);
  /// Adds moments whose centre lies at `offset` from ours.
  void addShifted(const Moments& other, Vec3 offset);
  /// Writes the polynomials over zeros, in the variable radius × u to keep them within single
  /// precision.
  void writePolynomials(double radius, std::span<float> coefficients) const;

 private:
  size_t columns_;
  std::vector<double> moments_;  ///< Term by term, with the channels of each adjacent.
};

}  // namespace cevian
