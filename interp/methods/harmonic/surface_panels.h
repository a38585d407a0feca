#pragma once

#include <vector>

#include "interp/geometry/solid/closed_mesh.h"
#include "interp/methods/summation/mesh/triangle.h"

namespace cevian {

/// A mesh's surface as triangles that can be split further.
///
/// A density is linear on each panel, and has a value at each node. Panels that meet need not share
/// their nodes, and then the density may jump between them.
struct SurfacePanels {
  struct Panel {
    IndexTriangle nodes;         ///< Anticlockwise from outside.
    uint32_t triangle;           ///< Of the mesh.
    std::array<Vec2, 3> places;  ///< The nodes' u and v on that triangle.
  };
  struct Place {
    uint32_t panel;
    Vec3 weights;  ///< Of the panel's nodes.

    /// Moved off the panel's edges, at which the potential depends on the direction of approach.
    Place inset() const;
  };
  struct Edge {
    uint32_t low, high;  ///< Its nodes.

    // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 misreads the comparison with 0.
    friend auto operator<=>(const Edge&, const Edge&) = default;
  };
  /// An edge as a side of the largest of its panels, from this corner to the next.
  struct Side {
    Edge edge;
    uint32_t panel;
    int corner;

    Place at(double along) const;
  };

  /// Corners of the mesh's faces share a node if they have the same label, which is below the
  /// number of either the corners or the vertices. Positions are relative to `from`.
  SurfacePanels(const ClosedMesh& mesh, std::span<const uint32_t> cornerLabels, Vec3 from = {});

  TriangleCorners cornersOf(const Panel& panel) const { return cornersAt(nodes, panel.nodes); }
  /// The normal's length is twice the panel's area.
  Vec3 normalOf(const Panel& panel) const { return scaledNormal(cornersOf(panel)); }
  /// The panel's least altitude.
  double widthOf(const Panel& panel) const;

  /// The u and v of the place on its triangle of the mesh.
  Vec2 onTriangle(const Place& place) const;
  /// A point so closely under an inset place that it has the potential's limit from inside.
  Vec3 under(const Place& place) const;
  /// Where each node's equation holds: at an inset place on the largest of its panels.
  std::vector<Place> collocationPlaces() const;
  /// Sorted by their edges.
  std::vector<Side> sides() const;
  std::vector<IndexTriangle> triangles() const;
  /// Its corners are numbered as the nodes are.
  TriangleSoup soup() const;

  /// Halves the sorted edges. Their middles become the next nodes, in the same order.
  void split(std::span<const Edge> edges);

  std::vector<Vec3> nodes;
  std::vector<Panel> panels;
  Vec3 origin;
  Box3 bounds;
};

}  // namespace cevian
