#pragma once

#include <span>
#include <vector>

#include "interp/geometry/polygon_faces.h"

namespace cevian {

/// The constrained Delaunay triangulation of an anticlockwise polygon, which may be concave, have
/// collinear or repeated corners, or reach a hole over a doubled edge. Always gives n - 2
/// triangles that keep all the polygon's edges, so that a closed mesh stays closed.
std::vector<IndexTriangle> triangulate(std::span<const Vec2> polygon);

}  // namespace cevian
