#pragma once

#include "interp/geometry/polygon_faces.h"
#include "interp/geometry/polygon_set.h"

namespace cevian {

using DirectedEdge = std::array<uint32_t, 2>;

/// Removes edges without length, and pairs that run opposite ways.
void cancelOpposites(std::vector<DirectedEdge>& edges);

/// The constrained Delaunay triangles whose boundary is just these edges, which close up into loops
/// and meet only at their ends. What they wind around twice is filled twice, and what they wind
/// around clockwise gets clockwise triangles. The last `innerCount` points become vertices too.
std::vector<IndexTriangle> fillLoops(std::span<const Vec2> points,
                                     std::span<const DirectedEdge> edges, size_t innerCount = 0);

struct PlaneMesh {
  std::vector<Vec2> points;
  std::vector<IndexTriangle> triangles;  ///< Anticlockwise.
};

/// The constrained Delaunay triangulation of a domain. Its points are the polygons' vertices and
/// then `inner`, which is fastest if neighbours follow each other. Points within 2^-26 of the
/// domain's size count as one.
PlaneMesh triangulateDomain(const PolygonSet& domain, std::span<const Vec2> inner);

/// Fills what lies to the left of the edges, which close up into loops that may touch, nest and
/// cross. The triangles' boundary is just these edges, so that a closed mesh stays closed. Slivers
/// may be turned over by a few times `precision`, which is at least 1e-7 of the points' extent.
/// Crossings are added to `points`. The result does not depend on the order of the edges.
std::vector<IndexTriangle> triangulateRegion(std::vector<Vec2>& points,
                                             std::vector<DirectedEdge> edges, double precision);

}  // namespace cevian
