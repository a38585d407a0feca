#pragma once

#include <vector>

#include "interp/geometry/region.h"
#include "interp/geometry/solid/closed_mesh.h"

namespace cevian {

struct Plane {
  Vec3 point;
  Vec3 normal;  ///< Of unit length.

  double heightOf(Vec3 p) const { return dot(p - point, normal); }
  bool operator==(const Plane&) const = default;
};

/// The part of a plane that is inside a solid. Where a face lies in the plane, it is the section
/// just behind the plane, on the side away from the normal.
class CrossSection {
 public:
  /// Vertices within `snap` of the plane count as on it.
  CrossSection(const ClosedMesh& solid, const Plane& plane, double snap);

  /// The point must lie in the plane. Where a solid passes through itself, the point is inside.
  bool contains(Vec3 point) const { return region_.contains(frame_.project(point - origin_)); }

  /// Around the section, in frame() with the plane's point as origin.
  const Box2& bounds() const { return region_.bounds(); }
  const Frame& frame() const { return frame_; }

 private:
  Vec3 origin_;
  Frame frame_;
  Region region_;
};

}  // namespace cevian
