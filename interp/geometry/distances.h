#pragma once

#include <functional>

#include "interp/geometry/inside_test.h"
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

/// What a caller needs to know of the depths of points under a surface.
struct DepthRequest {
  /// Any depth from here on is as good as any other.
  double limit;
  /// Whether that also holds for all depths between these two.
  std::function<bool(double, double)> isAllTheSame;
  /// Null if all the points are inside. A point outside has a depth of 0.
  std::function<bool(Vec3)> isInside;
};

/// The distance of each point from the triangles, on all threads. Neighbours share their search.
void findDepths(const TriangleSearch& surface, const DepthRequest& request,
                std::span<const double> points, std::span<double> depths);

/// How the distance from a surface behaves within a box.
struct DepthsInBox {
  double least, most;
  /// The most by which its gradient differs from that in the middle, from 0 to 2.
  double turning;
};

/// Distances beyond `limit` are not told apart.
DepthsInBox surveyDepths(const TriangleSearch& surface, const Box3& box, double limit);

/// The radius of the largest ball inside a surface whose triangles face outwards. It is found by
/// climbing from several places, so a peak behind a tiny share of the surface may be missed.
double greatestDepth(const TriangleSearch& surface, const InsideTest& inside);

}  // namespace cevian
