#include "interp/methods/mean_value/tree/near_triangle.h"

namespace cevian {

NearTriangle::NearTriangle(const Triangle& triangle, Vec3 origin, double reach)
    : areaVector(toFloats(triangle.normal * 0.5)) {
  const auto& [a, b, c] = triangle.corners;
  const Vec3 toCentroid = ((b - a) + (c - a)) / 3;
  centroid = toFloats(a - origin + toCentroid);
  for (int i = 0; i < 3; ++i) {
    const Vec3 spoke = triangle.corners[i] - a - toCentroid;
    if (i < 2) spokes[i] = toFloats(spoke);
    spokesSquared[i] = float(dot(spoke, spoke));
  }
  radiusSquared = std::ranges::max(spokesSquared);
  rounding = float(0x1p-23 * reach * length(triangle.normal) / 2);
}

}  // namespace cevian
