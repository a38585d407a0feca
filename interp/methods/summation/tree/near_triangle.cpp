#include "interp/methods/summation/tree/near_triangle.h"

namespace cevian {

void NearTriangles::set(std::span<const Triangle> triangles, Vec3 soupCenter,
                        std::array<float, 3> center) {
  const Vec3 origin = soupCenter + fromFloats(center);
  double reachSquared = 0, areas[kLeafSize];
  for (size_t i = 0; i < kLeafSize; ++i) {
    const auto setVector = [&](int first, Vec3 vector) {
      for (int axis = 0; axis < 3; ++axis) rows[first + axis][i] = float(vector[axis]);
    };
    const Triangle& triangle = triangles[std::min(i, triangles.size() - 1)];
    const auto& [a, b, c] = triangle.corners;
    const Vec3 toCentroid = ((b - a) + (c - a)) / 3;
    const Vec3 spokes[] = {-toCentroid, b - a - toCentroid, c - a - toCentroid};
    const Vec3 squares = {dot(spokes[0], spokes[0]), dot(spokes[1], spokes[1]),
                          dot(spokes[2], spokes[2])};
    const Vec3 areaVector = triangle.normal * (i < triangles.size() ? 0.5 : 0);
    setVector(kLeafCenter, fromFloats(center));
    setVector(kCentroid, a - origin + toCentroid);
    setVector(kAreaVector, areaVector);
    setVector(kFirstSpoke, spokes[0]);
    setVector(kSecondSpoke, spokes[1]);
    setVector(kSpokesSquared, squares);
    rows[kRadiusSquared][i] = i < triangles.size() ? float(maxComponent(squares)) : 0;
    areas[i] = length(areaVector);
    for (const Vec3& corner : triangle.corners)
      reachSquared = std::max(reachSquared, dot(corner - origin, corner - origin));
  }
  for (size_t i = 0; i < kLeafSize; ++i)
    rows[kRounding][i] = float(0x1p-23 * std::sqrt(reachSquared) * areas[i]);
}

}  // namespace cevian
