#pragma once

#include "interp/geometry/triangle_search.h"

namespace cevian {

/// How a point lies from the nearest place of a shape.
struct Gap {
  double distance;
  Vec3 direction;  ///< Towards the point, and zero on the shape.
};

void gapsFromTriangles(std::span<const TriangleCorners> triangles, Vec3 point, std::span<Gap> gaps);

/// For each point, its distance from the nearest of the triangles.
void distancesFromTriangles(std::span<const TriangleCorners> triangles,
                            std::span<const Vec3> points, std::span<double> distances);

}  // namespace cevian
