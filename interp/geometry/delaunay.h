#pragma once

#include "interp/geometry/polygon_set.h"
#include "interp/geometry/solid/closed_mesh.h"

namespace cevian {

struct PlaneMesh {
  std::vector<Vec2> points;
  std::vector<IndexTriangle> triangles;  ///< Anticlockwise.
};

/// The constrained Delaunay triangulation of a domain. Its points are the polygons' vertices and
/// then `inner`, which is fastest if neighbours follow each other. Points within 2^-26 of the
/// domain's size count as one.
PlaneMesh triangulateDomain(const PolygonSet& domain, std::span<const Vec2> inner);

}  // namespace cevian
