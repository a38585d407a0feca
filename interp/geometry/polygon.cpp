#include "interp/geometry/polygon.h"

#include <algorithm>
#include <limits>

namespace cevian {
namespace {

struct Edge {
  Vec2 left, right;
  size_t polygon;
};

/// Twice the signed area of a triangle, or 0 if rounding leaves its sign in doubt.
double clearSide(Vec2 a, Vec2 b, Vec2 point) {
  const double side = cross(b - a, point - a);
  const double reach = std::max({length(a), length(b), length(point)});
  return std::abs(side) > 0x1p-48 * reach * (length(b - a) + length(point - a)) ? side : 0;
}

std::optional<Vec2> intersection(const Edge& e, const Edge& f) {
  if (std::max(e.left.y, e.right.y) < std::min(f.left.y, f.right.y) ||
      std::max(f.left.y, f.right.y) < std::min(e.left.y, e.right.y)) {
    return {};
  }
  const double from = clearSide(e.left, e.right, f.left), to = clearSide(e.left, e.right, f.right);
  if (from * to >= 0) return {};
  if (clearSide(f.left, f.right, e.left) * clearSide(f.left, f.right, e.right) >= 0) return {};
  return mix(f.left, f.right, from / (from - to));
}

}  // namespace

double signedArea(std::span<const Vec2> polygon) {
  double twice = 0;
  for (size_t i = 2; i < polygon.size(); ++i) {
    twice += cross(polygon[i - 1] - polygon[0], polygon[i] - polygon[0]);
  }
  return twice / 2;
}

bool encloses(std::span<const Vec2> polygon, Vec2 point) {
  int winding = 0;
  for (size_t i = 0; i < polygon.size(); ++i) {
    winding += windingStep(polygon[i], polygon[(i + 1) % polygon.size()], point);
  }
  return winding != 0;
}

EdgePoint nearestEdgePoint(std::span<const Vec2> polygon, Vec2 point) {
  EdgePoint nearest{0, 0, std::numeric_limits<double>::infinity()};
  for (size_t i = 0; i < polygon.size(); ++i) {
    const EdgePoint onEdge = nearestOnSegment(polygon[i], polygon[(i + 1) % polygon.size()], point);
    if (onEdge.distance < nearest.distance) nearest = {i, onEdge.along, onEdge.distance};
  }
  return nearest;
}

std::optional<Crossing> findCrossing(std::span<const Polygon> polygons) {
  std::vector<Edge> edges;
  size_t count = 0;
  for (const Polygon& polygon : polygons) count += polygon.size();
  edges.reserve(count);
  for (size_t p = 0; p < polygons.size(); ++p) {
    const Polygon& polygon = polygons[p];
    for (size_t i = 0; i < polygon.size(); ++i) {
      const Vec2 a = polygon[i], b = polygon[(i + 1) % polygon.size()];
      edges.push_back(a.x <= b.x ? Edge{a, b, p} : Edge{b, a, p});
    }
  }
  std::ranges::sort(edges, {}, [](const Edge& edge) { return edge.left.x; });
  for (auto e = edges.begin(); e != edges.end(); ++e) {
    for (auto f = e + 1; f != edges.end() && f->left.x <= e->right.x; ++f) {
      if (const auto position = intersection(*e, *f)) {
        return Crossing{std::min(e->polygon, f->polygon), std::max(e->polygon, f->polygon),
                        *position};
      }
    }
  }
  return {};
}

Vec2 spanBetween(std::span<const Vec2, 3> corners, double top, double bottom) {
  Vec2 span = {HUGE_VAL, -HUGE_VAL};
  for (int i = 0; i < 3; ++i) {
    const Vec2 a = corners[i], b = corners[(i + 1) % 3];
    if (std::max(a.y, b.y) < top || std::min(a.y, b.y) > bottom) continue;
    for (const Vec2 end : {a, b}) {
      const double y = std::clamp(end.y, top, bottom);
      const double x = y == end.y ? end.x : mix(a.x, b.x, (y - a.y) / (b.y - a.y));
      span = {std::min(span.x, x), std::max(span.y, x)};
    }
  }
  return span;
}

}  // namespace cevian
