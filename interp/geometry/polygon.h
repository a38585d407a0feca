#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "interp/math/vec.h"

namespace cevian {

/// Vertices in order; the last joins the first.
using Polygon = std::vector<Vec2>;

/// Positive for an anticlockwise polygon.
double signedArea(std::span<const Vec2> polygon);

/// What the edge from `a` to `b` adds to the winding number of `point`.
inline int windingStep(Vec2 a, Vec2 b, Vec2 point) {
  if ((a.y <= point.y) == (b.y <= point.y)) return 0;
  const double side = cross(b - a, point - a);
  return b.y > a.y ? int{side > 0} : -int{side < 0};
}

bool encloses(std::span<const Vec2> polygon, Vec2 point);

/// From the least x to the greatest of a triangle's part between two heights.
Vec2 spanBetween(std::span<const Vec2, 3> corners, double top, double bottom);

/// The place on an edge that is nearest to some point.
struct EdgePoint {
  size_t edge;      ///< From this vertex to the next.
  double along;     ///< From 0 to 1.
  double distance;  ///< To the point.
};

inline EdgePoint nearestOnSegment(Vec2 from, Vec2 to, Vec2 point) {
  const Vec2 edge = to - from, offset = point - from;
  const double squared = dot(edge, edge);
  const double along = squared > 0 ? std::clamp(dot(offset, edge) / squared, 0.0, 1.0) : 0;
  return {0, along, length(offset - edge * along)};
}

EdgePoint nearestEdgePoint(std::span<const Vec2> polygon, Vec2 point);

struct Crossing {
  size_t first, second;  ///< Polygon indices, with first <= second.
  Vec2 position;
};

/// Some place where two edges pass through each other. Edges that only touch do not count.
std::optional<Crossing> findCrossing(std::span<const Polygon> polygons);

}  // namespace cevian
