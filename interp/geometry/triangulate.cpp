#include <cassert>
#include <map>
#include <utility>

#include "interp/geometry/polygon_faces.h"

namespace cevian {
namespace {

double turn(Vec2 a, Vec2 b, Vec2 c) {
  return cross(b - a, c - a);
}

/// The corners of a polygon that have not been cut off yet.
struct EarClipper {
  std::span<const Vec2> points;
  std::vector<uint32_t> previous, next;

  /// With no true ear left, what remains has no area; the flattest corner then does least harm.
  uint32_t findEar(uint32_t start) const {
    uint32_t corner = start, flattest = start;
    do {
      if (isEar(corner)) return corner;
      if (std::abs(turnAt(corner)) < std::abs(turnAt(flattest))) flattest = corner;
      corner = next[corner];
    } while (corner != start);
    return flattest;
  }

  double turnAt(uint32_t corner) const {
    return turn(points[previous[corner]], points[corner], points[next[corner]]);
  }

  bool isEar(uint32_t corner) const {
    const Vec2 a = points[previous[corner]], b = points[corner], c = points[next[corner]];
    if (a == b || b == c) return true;
    if (turn(a, b, c) <= 0) return false;
    // A corner within rounding of the new diagonal blocks it too.
    const double slack = -0x1p-40 * dot(c - a, c - a);
    for (uint32_t i = next[next[corner]]; i != previous[corner]; i = next[i]) {
      const Vec2 p = points[i];
      if (turn(c, a, p) < slack || turn(a, b, p) < 0 || turn(b, c, p) < 0) continue;
      if (p != a && p != b && p != c) return false;
      // The polygon visits this position twice, and its other edges may lead into the ear.
      if (p == b && (leadsBetween(a, b, c, previous[i]) || leadsBetween(a, b, c, next[i]))) {
        return false;
      }
    }
    return true;
  }

  bool leadsBetween(Vec2 a, Vec2 b, Vec2 c, uint32_t target) const {
    return turn(a, b, points[target]) > 0 && turn(b, c, points[target]) > 0;
  }
};

/// Whether triangles (a, b, c) and (b, a, d) are better off sharing the edge from c to d.
bool shouldFlip(Vec2 a, Vec2 b, Vec2 c, Vec2 d) {
  if (turn(c, a, d) <= 0 || turn(d, b, c) <= 0) return false;
  const auto angle = [](Vec2 u, Vec2 v) { return std::atan2(std::abs(cross(u, v)), dot(u, v)); };
  // The margin stops corners on one circle from flipping back and forth.
  return angle(a - c, b - c) + angle(a - d, b - d) > 3.1415927;
}

/// Lawson's flips.
void makeDelaunay(std::span<const Vec2> points, std::vector<IndexTriangle>& triangles) {
  using Edge = std::pair<uint32_t, uint32_t>;
  struct Side {
    size_t triangle;
    uint32_t apex;
  };
  std::map<Edge, Side> sides;
  std::vector<Edge> pending;
  const auto place = [&](size_t index, IndexTriangle t) {
    triangles[index] = t;
    for (int i = 0; i < 3; ++i) {
      pending.emplace_back(t[i], t[(i + 1) % 3]);
      sides[pending.back()] = {index, t[(i + 2) % 3]};
    }
  };
  for (size_t index = 0; index < triangles.size(); ++index) place(index, triangles[index]);

  while (!pending.empty()) {
    const auto [a, b] = pending.back();
    pending.pop_back();
    const auto left = sides.find({a, b}), right = sides.find({b, a});
    if (left == sides.end() || right == sides.end()) continue;
    const auto [first, c] = left->second;
    const auto [second, d] = right->second;
    // In a polygon that crosses itself, the other diagonal may be an edge already.
    if (sides.contains({c, d}) || sides.contains({d, c})) continue;
    if (!shouldFlip(points[a], points[b], points[c], points[d])) continue;
    sides.erase(left);
    sides.erase(right);
    place(first, {c, a, d});
    place(second, {d, b, c});
  }
}

}  // namespace

std::vector<IndexTriangle> triangulate(std::span<const Vec2> polygon) {
  const auto count = uint32_t(polygon.size());
  EarClipper ring = {polygon, {}, {}};
  for (uint32_t i = 0; i < count; ++i) {
    ring.previous.push_back((i + count - 1) % count);
    ring.next.push_back((i + 1) % count);
  }
  std::vector<IndexTriangle> triangles;
  for (uint32_t corner = 1, left = count; left >= 3; --left) {
    if (left > 3) corner = ring.findEar(corner);
    const uint32_t before = ring.previous[corner], after = ring.next[corner];
    triangles.push_back({before, corner, after});
    ring.next[before] = after;
    ring.previous[after] = before;
    // Skipping a corner avoids a fan of slivers, which would take many flips to mend.
    corner = ring.next[after];
  }
  makeDelaunay(polygon, triangles);
  assert(triangles.size() + 2 == polygon.size());
  return triangles;
}

}  // namespace cevian
