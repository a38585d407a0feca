#pragma once

#include "interp/geometry/delaunay.h"

namespace cevian {

/// Fills what lies to the left of the edges, which close up into loops that may touch, nest and
/// cross. The triangles' boundary is just these edges, so that a closed mesh stays closed. Slivers
/// may be turned over by a few times `precision`, which is at least 1e-7 of the points' extent.
/// Crossings are added to `points`. The result does not depend on the order of the edges.
std::vector<IndexTriangle> triangulateRegion(std::vector<Vec2>& points,
                                             std::vector<DirectedEdge> edges, double precision);

}  // namespace cevian
