#include "interp/domain/triangle_search.h"

namespace cevian {
namespace {

bool linePierces(Vec3 from, Vec3 direction, const std::array<Vec3, 3>& triangle) {
  const Vec3 a = triangle[0] - from, b = triangle[1] - from, c = triangle[2] - from;
  const Vec3 turns = {dot(direction, cross(a, b)), dot(direction, cross(b, c)),
                      dot(direction, cross(c, a))};
  return (maxComponent(turns) > 0) != (maxComponent(-turns) > 0);
}

bool anEdgePierces(const std::array<Vec3, 3>& edges, const std::array<Vec3, 3>& triangle) {
  const Vec3 normal = cross(triangle[1] - triangle[0], triangle[2] - triangle[0]);
  // Corners within the rounding of a typical file count as on the plane.
  const double slack = 1e-6 * length(normal) * Box3::around(edges).diagonal();
  for (int i = 0; i < 3; ++i) {
    const Vec3 from = edges[i], to = edges[(i + 1) % 3];
    const double start = dot(from - triangle[0], normal), end = dot(to - triangle[0], normal);
    if (std::min(start, end) < -slack && std::max(start, end) > slack &&
        linePierces(from, to - from, triangle))
      return true;
  }
  return false;
}

}  // namespace

TriangleSearch::TriangleSearch(std::span<const Vec3> positions,
                               std::vector<IndexTriangle> triangles)
    : positions_(positions), triangles_(std::move(triangles)), tree_(boxes()) {}

std::vector<Box3> TriangleSearch::boxes() const {
  std::vector<Box3> result(triangles_.size());
  for (size_t t = 0; t < result.size(); ++t) result[t] = Box3::around(corners(t));
  return result;
}

std::array<Vec3, 3> TriangleSearch::corners(size_t triangle) const {
  const auto [a, b, c] = triangles_[triangle];
  return {positions_[a], positions_[b], positions_[c]};
}

std::vector<uint32_t> TriangleSearch::laterCrossings(size_t triangle) const {
  const std::array<Vec3, 3> own = corners(triangle);
  std::vector<uint32_t> found;
  tree_.findTouching(Box3::around(own), [&](uint32_t t) {
    if (t > triangle && (anEdgePierces(own, corners(t)) || anEdgePierces(corners(t), own)))
      found.push_back(t);
  });
  return found;
}

std::vector<uint32_t> TriangleSearch::onRayFrom(Vec3 point) const {
  constexpr Vec3 kDirection = {1, 0.6180339887, 0.2718281828};
  constexpr Vec3 kInverse = {1, 1 / kDirection.y, 1 / kDirection.z};
  std::vector<uint32_t> found;
  tree_.find(
      [&](const Box3& box) {
        return std::max(0.0, maxComponent((box.low - point) * kInverse)) <=
               -maxComponent((point - box.high) * kInverse);
      },
      [&](uint32_t t) {
        const std::array<Vec3, 3> p = corners(t);
        const Vec3 normal = cross(p[1] - p[0], p[2] - p[0]);
        if ((dot(p[0] - point, normal) > 0) == (dot(kDirection, normal) > 0) &&
            linePierces(point, kDirection, p))
          found.push_back(t);
      });
  return found;
}

}  // namespace cevian
