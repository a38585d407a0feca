#include "interp/geometry/delaunay.h"

#include <bit>
#include <unordered_map>
#include <unordered_set>

namespace cevian {
namespace {

constexpr uint32_t kNoVertex = UINT32_MAX;

uint64_t keyOf(uint32_t from, uint32_t to) {
  return uint64_t{from} << 32 | to;
}

/// Points are rounded to a grid, on which all tests are exact.
class Triangulation {
 public:
  /// Starts with a square around the points, whose corners are numbered after them.
  Triangulation(std::span<const Vec2> points, const Box2& bounds) {
    for (const Vec2 point : points) {
      const Vec2 scaled = (point - bounds.center()) * (bounds.unitScale() * 0x1p27);
      points_.push_back({std::llround(scaled.x), std::llround(scaled.y)});
    }
    constexpr int64_t kFar = 1 << 27;
    points_.insert(points_.end(), {{-kFar, -kFar}, {kFar, -kFar}, {kFar, kFar}, {-kFar, kFar}});
    neighbours_.resize(points_.size());
    apexes_.reserve(6 * points_.size());
    last_ = points.size();
    add(last_, last_ + 1, last_ + 2);
    add(last_, last_ + 2, last_ + 3);
  }

  /// Returns the vertex, or an earlier one at its place.
  uint32_t insert(uint32_t vertex) {
    uint32_t a = last_, b = neighbours_[a];
    if (side(a, b, vertex) < 0) std::swap(a, b);
    uint32_t c = apex(a, b);
    for (; side(b, c, vertex) < 0 || side(c, a, vertex) < 0; c = apex(a, b)) {
      (side(b, c, vertex) < 0 ? a : b) = c;
    }
    for (const uint32_t corner : {a, b, c}) {
      if (points_[corner] == points_[vertex]) return corner;
    }
    remove(a, b, c);
    dig(vertex, a, b);
    dig(vertex, b, c);
    dig(vertex, c, a);
    return last_ = vertex;
  }

  /// Makes an edge of the boundary, with the domain on its left.
  void constrain(uint32_t from, uint32_t to) {
    while (from != to) {
      uint32_t right = neighbours_[from], left = apex(from, right);
      while (side(from, right, to) < 0 || side(from, left, to) >= 0) {
        right = left;
        left = apex(from, right);
      }
      const uint32_t reached =
          side(from, right, to) == 0 ? right : cutThrough(from, to, left, right);
      boundary_.emplace_back(from, reached);
      from = reached;
    }
  }

  std::vector<IndexTriangle> inside() && {
    std::unordered_set<uint64_t> walls;
    for (const auto& [from, to] : boundary_) walls.insert(keyOf(from, to));
    std::vector<IndexTriangle> triangles;
    while (!boundary_.empty()) {
      const auto [a, b] = boundary_.back();
      boundary_.pop_back();
      const uint32_t c = apex(a, b);
      if (std::max({a, b, c}) >= points_.size() - 4) continue;
      triangles.push_back({a, b, c});
      remove(a, b, c);
      if (!walls.contains(keyOf(b, c))) boundary_.emplace_back(c, b);
      if (!walls.contains(keyOf(c, a))) boundary_.emplace_back(a, c);
    }
    return triangles;
  }

 private:
  using Point = std::array<int64_t, 2>;

  Point offset(uint32_t from, uint32_t to) const {
    return {points_[to][0] - points_[from][0], points_[to][1] - points_[from][1]};
  }

  int64_t side(uint32_t a, uint32_t b, uint32_t point) const {
    const Point u = offset(a, b), v = offset(a, point);
    return u[0] * v[1] - u[1] * v[0];
  }

  bool isInCircle(uint32_t a, uint32_t b, uint32_t c, uint32_t point) const {
    const auto term = [&](uint32_t lifted, uint32_t from, uint32_t to) {
      const Point d = offset(point, lifted);
      return __int128_t{d[0] * d[0] + d[1] * d[1]} * side(point, from, to);
    };
    return term(a, b, c) + term(b, c, a) + term(c, a, b) > 0;
  }

  /// The third corner of the triangle to the left of an edge.
  uint32_t apex(uint32_t from, uint32_t to) const {
    const auto found = apexes_.find(keyOf(from, to));
    return found == apexes_.end() ? kNoVertex : found->second;
  }

  void add(uint32_t a, uint32_t b, uint32_t c) {
    for (int i = 0; i < 3; ++i) {
      apexes_[keyOf(a, b)] = c;
      neighbours_[a] = b;
      std::tie(a, b, c) = std::tuple(b, c, a);
    }
  }

  void remove(uint32_t a, uint32_t b, uint32_t c) {
    for (const uint64_t key : {keyOf(a, b), keyOf(b, c), keyOf(c, a)}) apexes_.erase(key);
  }

  /// Bowyer and Watson's cavity.
  void dig(uint32_t vertex, uint32_t from, uint32_t to) {
    std::vector<std::pair<uint32_t, uint32_t>> rim = {{from, to}};
    while (!rim.empty()) {
      const auto [a, b] = rim.back();
      rim.pop_back();
      const uint32_t beyond = apex(b, a);
      if (beyond == kNoVertex || !isInCircle(b, a, beyond, vertex)) {
        add(vertex, a, b);
        continue;
      }
      remove(b, a, beyond);
      rim.insert(rim.end(), {{a, beyond}, {beyond, b}});
    }
  }

  /// Replaces the triangles in the way, up to the first vertex on the line, which it returns.
  uint32_t cutThrough(uint32_t from, uint32_t to, uint32_t left, uint32_t right) {
    std::vector<uint32_t> lefts = {left}, rights = {right};
    remove(from, right, left);
    for (;;) {
      const uint32_t next = apex(lefts.back(), rights.back());
      remove(lefts.back(), rights.back(), next);
      if (side(from, to, next) != 0) {
        (side(from, to, next) > 0 ? lefts : rights).push_back(next);
        continue;
      }
      std::ranges::reverse(rights);
      fill(from, next, lefts);
      fill(next, from, rights);
      return next;
    }
  }

  /// Triangulates between an edge and a chain on its left, which runs the same way.
  void fill(uint32_t from, uint32_t to, std::span<const uint32_t> chain) {
    if (chain.empty()) return;
    size_t best = 0;
    for (size_t i = 1; i < chain.size(); ++i) {
      if (isInCircle(from, to, chain[best], chain[i])) best = i;
    }
    add(from, to, chain[best]);
    fill(from, chain[best], chain.first(best));
    fill(chain[best], to, chain.subspan(best + 1));
  }

  std::vector<Point> points_;
  std::unordered_map<uint64_t, uint32_t> apexes_;
  std::vector<uint32_t> neighbours_;  ///< One for each vertex.
  std::vector<std::pair<uint32_t, uint32_t>> boundary_;
  uint32_t last_;
};

}  // namespace

PlaneMesh triangulateDomain(const PolygonSet& domain, std::span<const Vec2> inner) {
  PlaneMesh mesh;
  for (const Polygon& polygon : domain.polygons()) {
    mesh.points.insert(mesh.points.end(), polygon.begin(), polygon.end());
  }
  mesh.points.insert(mesh.points.end(), inner.begin(), inner.end());
  Triangulation triangulation(mesh.points, domain.bounds());
  for (size_t i = domain.vertexCount(); i < mesh.points.size(); ++i) triangulation.insert(i);

  // Coarse to fine: one after another along a curve, each vertex would undo many triangles.
  std::vector<uint32_t> vertices(domain.vertexCount());
  vertices[0] = triangulation.insert(0);
  for (size_t stride = std::bit_floor(vertices.size()); stride > 0; stride /= 2) {
    for (size_t i = stride; i < vertices.size(); i += 2 * stride)
      vertices[i] = triangulation.insert(i);
  }
  for (size_t p = 0, first = 0; p < domain.polygons().size(); ++p) {
    const size_t count = domain.polygons()[p].size();
    for (size_t i = 0; i < count; ++i) {
      const uint32_t a = vertices[first + i], b = vertices[first + (i + 1) % count];
      domain.orientation(p) > 0 ? triangulation.constrain(a, b) : triangulation.constrain(b, a);
    }
    first += count;
  }
  mesh.triangles = std::move(triangulation).inside();
  return mesh;
}

}  // namespace cevian
