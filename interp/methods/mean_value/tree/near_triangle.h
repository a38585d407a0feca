#pragma once

#include <array>

#include "interp/methods/mean_value/mesh/triangle.h"

namespace cevian {

/// A triangle in single precision. Its place is relative to its leaf, to keep its digits.
struct NearTriangle {
  /// `origin` is at the soup's scale, and `reach` is the leaf's radius.
  NearTriangle(const Triangle& triangle, Vec3 origin, double reach);
  NearTriangle() = default;

  std::array<float, 3> centroid;
  std::array<float, 3> areaVector;
  /// From the centroid to the first two corners. The three add up to zero.
  std::array<std::array<float, 3>, 2> spokes;
  std::array<float, 3> spokesSquared;
  float radiusSquared;
  /// How far rounding may move the product of the area and a near point's height.
  float rounding;
};

}  // namespace cevian
