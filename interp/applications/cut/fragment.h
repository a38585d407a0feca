// The steps of a cut: clipping a surface, triangulating what is left, and the cells to clip it to.
#pragma once

#include "interp/applications/cut/cut.h"
#include "interp/geometry/delaunay.h"
#include "interp/geometry/solid/cross_section.h"

namespace cevian {

/// A closed surface while it is being cut. Its caps are only outlines, since triangles that were
/// cut again and again would end as slivers. Each edge is matched by one that runs the other way.
/// That follows from counting alone, so no rounding can open the surface.
struct Fragment {
  struct Corner {
    uint32_t vertex;
    Vec2 place;  ///< As in Piece::SkinTriangle.
  };
  /// A convex part of a triangle of the solid.
  struct Facet {
    uint32_t source, firstCorner, cornerCount;
  };
  struct Cap {
    uint64_t plane;
    Vec3 normal;
    std::vector<DirectedEdge> edges;
  };

  /// One for each part of the solid.
  static std::vector<Fragment> partsOf(const ClosedMesh& solid);
  static Fragment of(const Box3& box);

  std::span<const Corner> cornersOf(const Facet& facet) const {
    return std::span(corners).subspan(facet.firstCorner, facet.cornerCount);
  }
  /// Keeps what lies behind the plane. Vertices within `snap` of it count as on it.
  void clip(const Plane& plane, uint64_t planeNumber, double snap);

  std::vector<Vec3> positions;
  std::vector<Corner> corners;
  std::vector<Facet> facets;
  std::vector<Cap> caps;
  int rank = 0;  ///< Parts of a solid whose bounds touch differ in it.
};

/// An order that does not depend on how vertices are numbered, for the two sides of a cut to agree.
inline bool comesBefore(Vec3 a, Vec3 b) {
  return std::array{a.x, a.y, a.z} < std::array{b.x, b.y, b.z};
}

/// Edges up to `shortest` shrink to a point, and each edge gets just two triangles.
Piece triangulateFragments(std::vector<Fragment> fragments, double shortest);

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
