// The steps of a cut: clipping a surface, triangulating what is left, and the cells to clip it to.
#pragma once

#include <map>

#include "interp/applications/cut/cut.h"
#include "interp/geometry/delaunay.h"
#include "interp/geometry/solid/cross_section.h"

namespace cevian {

/// A surface while it is being cut. Its caps are only outlines, since triangles that were cut again
/// and again would end as slivers. Except on sheets, each edge is matched by one that runs the
/// other way. That follows from counting alone, so no rounding can open the surface.
struct Fragment {
  struct Corner {
    uint32_t vertex, place;
  };
  /// A convex part of a triangle of the model. Those of one triangle follow each other.
  struct Facet {
    uint32_t source, firstCorner, cornerCount;
  };
  struct Cap {
    uint64_t plane;
    Vec3 normal;
    std::vector<DirectedEdge> edges;
    std::optional<Vec3> flatNormal = {};  ///< The plane's, for a facet of a jagged break.
  };

  /// One for each part of the solid.
  static std::vector<Fragment> partsOf(const ClosedMesh& solid);
  /// The given faces that the solid leaves out, without those that merely repeat or divide it.
  static Fragment sheetsOf(const CutModel& model);
  static Fragment of(const Box3& box);

  std::span<const Corner> cornersOf(const Facet& facet) const {
    return std::span(corners).subspan(facet.firstCorner, facet.cornerCount);
  }
  uint32_t addPlace(Vec2 place) {
    places.push_back(place);
    return places.size() - 1;
  }
  /// Makes a facet of the corners that were added since the last.
  void endFacet(uint32_t source) {
    const uint32_t first =
        facets.empty() ? 0 : facets.back().firstCorner + facets.back().cornerCount;
    facets.push_back({source, first, uint32_t(corners.size()) - first});
  }

  /// What lies behind the plane, or nothing if that is all of it. Vertices within `snap` of the
  /// plane count as on it.
  std::optional<Fragment> clipped(const Plane& plane, uint64_t planeNumber, double snap) const;

  std::vector<Vec3> positions;
  /// As in Piece::SkinTriangle. Most corners are those of their triangle, and share the first
  /// three.
  std::vector<Vec2> places = {{0, 0}, {1, 0}, {0, 1}};
  std::vector<Corner> corners;
  std::vector<Facet> facets;
  std::vector<Cap> caps;
  int rank = 0;  ///< Parts of a solid whose bounds touch differ in it.
  bool isSheet = false;
};

/// An order that does not depend on how vertices are numbered, for the two sides of a cut to agree.
inline bool comesBefore(Vec3 a, Vec3 b) {
  return std::array{a.x, a.y, a.z} < std::array{b.x, b.y, b.z};
}

/// The edges that close outlines which end on a line. `surplus` has, for each vertex on it, how
/// many more edges arrive there than leave.
std::vector<DirectedEdge> closingEdges(std::span<const Vec3> positions, Vec3 line,
                                       const std::map<uint32_t, int>& surplus);

/// Edges up to `shortest` shrink to a point, and each edge of a shell gets just two triangles.
/// Sheets must come last.
Piece triangulateFragments(std::vector<Fragment> fragments, double shortest);

/// The chunks of a piece that are more than `gap` apart, in the order of their first vertices.
std::vector<Piece> islandsOf(Piece piece, const CutModel& model, double gap);

/// A map of space that makes breaks jagged: the model is crumpled, cut by flat planes, and smoothed
/// out again, which crumples the caps. The map is three shears, each of which slides points along
/// one axis by a random height over a lattice of triangles across it. It is therefore one to one,
/// keeps volumes, and is linear in each cell. Faces are split where they leave a cell, so they are
/// mapped exactly: the two sides of a break fit, and no face can come to cross another.
class Crumpling {
 public:
  /// `roughness` is as CutRequest::jagged.
  Crumpling(const Box3& bounds, double roughness, uint64_t seed);

  Vec3 crumpled(Vec3 point) const;
  /// The fragment must have no caps.
  void crumple(Fragment& fragment) const;
  /// The skin keeps no trace of the cells, except along the rims.
  void smoothOut(Fragment& fragment, const CutModel& model) const;

 private:
  struct Shear {
    Vec3 axis, origin;
    std::array<Vec3, 2> across;  ///< They give a point's two coordinates in the lattice.
    uint64_t seed;
  };
  struct Slide {
    double length = 0;
    Vec3 gradient;
  };

  Slide slideAt(const Shear& shear, Vec3 point) const;
  /// `sign` is -1 to undo it.
  void apply(const Shear& shear, double sign, Fragment& fragment) const;

  std::array<Shear, 3> shears_;
  double height_, tolerance_;
};

/// A plane that keeps what lies behind it. Its two sides have the same number.
struct Wall {
  Plane plane;
  uint64_t number;
};

struct VoronoiCell {
  size_t number;
  Vec3 site;
  Box3 bounds;
  std::vector<Wall> walls;
};

/// The request's random sites, which are the same on every system for one seed. `sheets` may be
/// null, and `size` is the model's.
std::vector<Vec3> scatterSites(const CutModel& model, const Fragment* sheets, double size,
                               const CutRequest& request);

/// The cells of distinct sites, as far as they lie in a box. Those that miss it are left out.
std::vector<VoronoiCell> voronoiCells(std::span<const Vec3> sites, const Box3& box);

}  // namespace cevian
