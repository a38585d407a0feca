#pragma once

#include <vector>

#include "interp/geometry/solid/closed_mesh.h"
#include "interp/math/table.h"

namespace cevian {

/// A mesh's surface cut into triangles of about one size, at unit scale around the origin: the
/// solver samples far closer to it than a distant mesh's own coordinates could.
struct SurfacePanels {
  /// Into at most `budget` panels, or else the mesh's own triangles.
  SurfacePanels(const ClosedMesh& mesh, size_t budget);

  /// Each panel cut into four. The nodes keep their numbers.
  SurfacePanels quartered() const;

  struct Panel {
    IndexTriangle nodes;         ///< Anticlockwise from outside.
    uint32_t triangle;           ///< Of the mesh.
    std::array<Vec2, 3> places;  ///< The nodes' u and v on that triangle.
  };

  /// The normal's length is twice the panel's area.
  Vec3 normalOf(const Panel& panel) const {
    const auto [a, b, c] = panel.nodes;
    return cross(nodes[b] - nodes[a], nodes[c] - nodes[a]);
  }

  std::vector<Vec3> nodes;
  std::vector<Panel> panels;
  Vec3 center;
  double scale;
};

/// Twice the area below which a panel is left out.
inline constexpr double kLeastPanelArea = 0x1p-40;

/// The two integrals of Green's identity in space, at unit scale, with a row for each point: ∮ G q
/// by panel for a constant flux on each, and -∮ f ∂G/∂n by node. A point on a panel has NaN there.
struct SurfaceLayers {
  Table singleLayer, doubleLayer;
};
SurfaceLayers surfaceLayers(const SurfacePanels& surface, std::span<const double> points);

}  // namespace cevian
