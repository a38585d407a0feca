#pragma once

#include "interp/math/quadrature.h"
#include "interp/methods/summation/texture/texels.h"

namespace cevian {

/// A texture on a triangle: linear between the colours at the corners, plus a residual.
struct Projection {
  std::array<Vec3, 3> cornerColors;
  /// For each channel, the residual's nearest polynomial of degree 4, at the points of
  /// kTriangleRule and times their weights. Summed with any such polynomial, these give its mean
  /// product with the residual itself.
  std::array<std::array<float, kRulePoints>, 3> residuals;
  /// The residual's root mean square and its largest size, by channel.
  Vec3 typical, worst;
};

/// `places` are the corners, from Texels::placeOf(), and `tints` multiply the texels there. The
/// integrals are exact, but for shortcuts on a triangle with so many texels that they stay within
/// `tolerance`.
Projection project(const Texels& texels, const std::array<Vec2, 3>& places,
                   const std::array<Vec3, 3>& tints, double tolerance);

}  // namespace cevian
