#pragma once

#include <vector>

#include "interp/domain/closed_mesh.h"

namespace cevian {

struct Plane {
  Vec3 point;
  Vec3 normal;  ///< Of unit length.

  double heightOf(Vec3 p) const { return dot(p - point, normal); }
};

/// The part of a plane that is inside a solid. Where a face lies in the plane, it is the section
/// just behind the plane, on the side away from the normal.
class CrossSection {
 public:
  /// Vertices within `snap` of the plane count as on it.
  CrossSection(const ClosedMesh& solid, const Plane& plane, double snap);

  /// For a point of the plane. Where a solid passes through itself, it is inside.
  bool contains(Vec3 point) const;

  /// Around the section, in frame() with the plane's point as origin.
  const Box2& bounds() const { return bounds_; }
  const Frame& frame() const { return frame_; }

 private:
  struct Segment {
    Vec2 from, to;
  };

  size_t rowOf(double y) const;

  Vec3 origin_;
  Frame frame_;
  Box2 bounds_;
  /// The outline in horizontal strips, so that a point need only look at its own.
  std::vector<std::vector<Segment>> rows_;
};

}  // namespace cevian
