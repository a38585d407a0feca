#pragma once

#include <algorithm>
#include <numbers>
#include <span>
#include <vector>

#include "interp/geometry/polygon_faces.h"
#include "interp/math/dice.h"

namespace cevian {

/// Random places and directions for rays. They are the same on every platform and in every run, and
/// so is the solid that the rays find.
class RayScatter : public Dice {
 public:
  /// Picks a point away from the polygon's edges, beyond which another space may begin.
  Vec3 pointOn(std::span<const Vec3> convex) {
    Vec3 sum;
    double total = 0;
    for (const Vec3 corner : convex) {
      const double weight = 0.05 - std::log(1 - share());
      sum += (corner - convex[0]) * weight;
      total += weight;
    }
    return convex[0] + sum / total;
  }

  /// As light leaves a matt surface.
  Vec3 directionFrom(Vec3 normal) {
    const double square = share(), angle = 2 * std::numbers::pi * share();
    return Frame::around(normal).fromLocal({std::sqrt(square) * std::cos(angle),
                                            std::sqrt(square) * std::sin(angle),
                                            std::sqrt(1 - square)});
  }

  /// Calls `visit` with `count` points that are spread evenly over the triangles' area, and with
  /// their unit normals.
  template <class Visit>
  void spreadOver(std::span<const Vec3> positions, std::span<const IndexTriangle> triangles,
                  int count, const Visit& visit) {
    double total = 0, passed = 0;
    for (const IndexTriangle& t : triangles) total += length(scaledNormal(cornersAt(positions, t)));
    int done = 0;
    for (const IndexTriangle& triangle : triangles) {
      const TriangleCorners corners = cornersAt(positions, triangle);
      for (passed += length(scaledNormal(corners)); (done + 0.5) * total < passed * count; ++done)
        visit(pointOn(corners), normalized(scaledNormal(corners)));
    }
  }
};

}  // namespace cevian
