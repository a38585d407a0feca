#include "interp/geometry/triangle_search.h"

namespace cevian {
namespace {

bool linePierces(Vec3 from, Vec3 direction, const std::array<Vec3, 3>& triangle) {
  const Vec3 a = triangle[0] - from, b = triangle[1] - from, c = triangle[2] - from;
  const Vec3 turns = {dot(direction, cross(a, b)), dot(direction, cross(b, c)),
                      dot(direction, cross(c, a))};
  return (maxComponent(turns) > 0) != (maxComponent(-turns) > 0);
}

bool anEdgePierces(const std::array<Vec3, 3>& edges, const std::array<Vec3, 3>& triangle) {
  const Vec3 normal = scaledNormal(triangle);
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

TrianglePlace nearestOnTriangle(Vec3 a, Vec3 b, Vec3 c, Vec3 point) {
  const Vec3 normal = cross(b - a, c - a), dual = normal / dot(normal, normal);
  const double u = dot(cross(point - a, c - a), dual), v = dot(cross(b - a, point - a), dual);
  if (u > 0 && v > 0 && u + v < 1) return {u, v, a + (b - a) * u + (c - a) * v};
  const auto along = [&](Vec3 from, Vec3 to) {
    return from == to
               ? 0
               : std::clamp(dot(point - from, to - from) / dot(to - from, to - from), 0.0, 1.0);
  };
  const double ab = along(a, b), bc = along(b, c), ac = along(a, c);
  return std::ranges::min(
      std::array{TrianglePlace{ab, 0, mix(a, b, ab)}, TrianglePlace{1 - bc, bc, mix(b, c, bc)},
                 TrianglePlace{0, ac, mix(a, c, ac)}},
      {}, [&](const TrianglePlace& place) {
        return dot(place.position - point, place.position - point);
      });
}

TriangleSearch::TriangleSearch(std::span<const Vec3> positions,
                               std::vector<IndexTriangle> triangles)
    : positions_(positions), triangles_(std::move(triangles)), tree_(boxes()) {}

std::vector<Box3> TriangleSearch::boxes() const {
  std::vector<Box3> result(triangles_.size());
  for (size_t t = 0; t < result.size(); ++t) result[t] = Box3::around(corners(t));
  return result;
}

std::vector<uint32_t> TriangleSearch::crossings(const TriangleCorners& triangle) const {
  std::vector<uint32_t> found;
  tree_.findTouching(Box3::around(triangle), [&](uint32_t t) {
    if (anEdgePierces(triangle, corners(t)) || anEdgePierces(corners(t), triangle))
      found.push_back(t);
  });
  return found;
}

TriangleSearch::Found TriangleSearch::nearest(Vec3 point, std::span<const double> handicaps) const {
  return tree_.findLeast(
      [&](const Box3& box) { return length(min(max(point, box.low), box.high) - point); },
      [&](uint32_t t) {
        return length(nearestOn(t, point) - point) + (handicaps.empty() ? 0 : handicaps[t]);
      });
}

TriangleSearch::Found TriangleSearch::nearestWithin(Vec3 point, double limit) const {
  const auto squared = [&](Vec3 place) { return dot(place - point, place - point); };
  const Found found =
      tree_.findLeast([&](const Box3& box) { return squared(min(max(point, box.low), box.high)); },
                      [&](uint32_t t) { return squared(nearestOn(t, point)); }, limit * limit);
  return {found.index, found.index < size() ? std::sqrt(found.cost) : limit};
}

Vec3 TriangleSearch::nearestOn(size_t triangle, Vec3 point) const {
  const auto [a, b, c] = corners(triangle);
  return nearestOnTriangle(a, b, c, point).position;
}

TriangleSearch::Found TriangleSearch::firstOnRay(Vec3 origin, Vec3 direction) const {
  const auto inverseOf = [](double step) { return 1 / (step == 0 ? 1e-100 : step); };
  const Vec3 inverse = {inverseOf(direction.x), inverseOf(direction.y), inverseOf(direction.z)};
  return tree_.findLeast(
      [&](const Box3& box) {
        double entry = 0, exit = HUGE_VAL;
        const auto narrow = [&](double toLow, double toHigh) {
          // Unlike std::min and std::max, which return references, these compile without branches.
          const double first = toLow < toHigh ? toLow : toHigh;
          const double last = toLow > toHigh ? toLow : toHigh;
          entry = entry > first ? entry : first;
          exit = exit < last ? exit : last;
        };
        narrow((box.low.x - origin.x) * inverse.x, (box.high.x - origin.x) * inverse.x);
        narrow((box.low.y - origin.y) * inverse.y, (box.high.y - origin.y) * inverse.y);
        narrow((box.low.z - origin.z) * inverse.z, (box.high.z - origin.z) * inverse.z);
        return entry <= exit ? entry : HUGE_VAL;
      },
      [&](uint32_t t) {
        const TriangleCorners p = corners(t);
        const Vec3 normal = scaledNormal(p);
        const double along = dot(p[0] - origin, normal) / dot(direction, normal);
        return along >= 0 && linePierces(origin, direction, p) ? along : HUGE_VAL;
      });
}

}  // namespace cevian
