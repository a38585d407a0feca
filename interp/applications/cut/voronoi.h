#pragma once

#include "interp/geometry/solid/cross_section.h"

namespace cevian {

/// A plane that keeps what lies behind it. Its two sides have the same number.
struct Wall {
  Plane plane;
  uint64_t number;
};

struct VoronoiCell {
  Vec3 site;
  Box3 bounds;
  std::vector<Wall> walls;
};

/// Spread evenly through the solid, and the same on every system for one seed.
std::vector<Vec3> scatterInside(const ClosedMesh& solid, size_t count, uint64_t seed);

/// The cells of distinct sites, as far as they lie in a box around them.
std::vector<VoronoiCell> voronoiCells(std::span<const Vec3> sites, const Box3& box);

}  // namespace cevian
