#pragma once

#include <array>
#include <vector>

#include "interp/geometry/solid/cross_section.h"

namespace cevian {

/// The space in front of all its planes.
using Wedge = std::vector<Plane>;

/// A solid less some wedges. No triangle is clipped: rays ask which points are left.
class Cut {
 public:
  using Corners = std::array<Vec3, 3>;
  enum class Fate : char { kKept, kRemoved, kSplit };

  /// The part of a wedge's side that is inside the solid.
  struct Cap {
    Plane plane;
    size_t wedge;
    CrossSection section;

    /// A rectangle around it, anticlockwise from the front.
    std::array<Vec3, 4> rectangle;
  };

  Cut(const ClosedMesh& solid, std::vector<Wedge> wedges);

  Fate fateOf(const Corners& triangle) const;
  bool keeps(const Corners& triangle, Vec3 point) const;

  const std::vector<Cap>& caps() const { return caps_; }
  bool holds(const Cap& cap, Vec3 point) const;

 private:
  /// A triangle in the plane counts as ahead: the cap takes its place, or it bounds nothing.
  bool isAhead(const Corners& triangle, const Plane& plane) const;

  std::vector<Wedge> wedges_;
  /// Heights below this count as 0. Skin and caps overlap by it, so that no crack opens.
  double snap_;
  std::vector<Cap> caps_;
};

}  // namespace cevian
