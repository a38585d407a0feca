// This folder holds the families for convex domains, Wachspress and discrete harmonic.
#pragma once

#include <optional>
#include <vector>

#include "interp/geometry/solid/closed_mesh.h"

namespace cevian {

/// The planes of a mesh that may be convex, at unit size. Triangles in one plane share a facet.
struct Facets {
  /// `slack` is how far a vertex may be off a plane, at unit size.
  Facets(const ClosedMesh& mesh, double slack);

  struct Plane {
    Vec3 normal, point;
    double depthOf(Vec3 p) const { return dot(point - p, normal); }
  };

  /// A vertex that rises above some triangle's plane. With one, the lists below are incomplete.
  struct Fault {
    uint32_t vertex, triangle;
  };

  std::optional<Fault> fault;
  std::vector<Plane> planes;
  /// For the first vertex at each position, the planes that meet there.
  std::vector<std::vector<uint32_t>> planesAt;
  double scale;
  double deviation = 0;  ///< How much of the slack is used.
};

}  // namespace cevian
