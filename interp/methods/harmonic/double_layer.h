#pragma once

#include "interp/math/data_scale.h"
#include "interp/math/table.h"
#include "interp/methods/harmonic/surface_panels.h"
#include "interp/methods/summation/tree/tree_kernels.h"

namespace cevian {

/// No double layer has a flux out of a cavity, and a constant density on a cavity's wall has no
/// potential in the solid. So each cavity gets a point source, whose strength is the mean density
/// on its wall.
class Cavities {
 public:
  Cavities(const ClosedMesh& mesh, const SurfacePanels& surface);

  size_t count() const { return sources_.size(); }
  /// Calls `visit(cavity, node, share)` for the terms of all strengths.
  template <class Visit>
  void forEachShare(const SurfacePanels& surface, const Visit& visit) const {
    for (size_t p = 0; p < surface.panels.size() && count() > 0; ++p) {
      const SurfacePanels::Panel& panel = surface.panels[p];
      const uint32_t cavity = cavityOf_[panel.triangle];
      if (cavity == kNone) continue;
      const double share = length(surface.normalOf(panel)) / (3 * sources_[cavity].twiceArea);
      for (const uint32_t node : panel.nodes) visit(cavity, node, share);
    }
  }
  /// A row for each cavity.
  Table strengthsOf(const SurfacePanels& surface, const Table& density) const;

  /// For a strength of 1. It is at most 1 in the solid.
  double potential(size_t cavity, Vec3 point) const;
  Vec3 gradient(size_t cavity, Vec3 point) const;

 private:
  static constexpr uint32_t kNone = UINT32_MAX;

  struct Source {
    Vec3 position;
    double clearance = 0;  ///< From the surface.
    double twiceArea = 0;  ///< Of the cavity's wall.
  };

  std::vector<Source> sources_;
  std::vector<uint32_t> cavityOf_;  ///< For each triangle of the mesh.
};

/// Panels with a tree over them, which takes one density after another. Points are in the panels'
/// coordinates. A density of 1 on an outer shell has a potential of 1 inside it.
class DoubleLayer {
 public:
  /// It refers to both.
  DoubleLayer(const SurfacePanels& surface, const Cavities& cavities);

  /// `density` has a row for each node.
  void setDensity(const Table& density);
  /// The largest range of a channel of the density.
  double widestRange() const;

  struct Potentials {
    Table values;
    std::vector<double> windings;
  };
  /// `tolerance` is relative to each channel's range of densities.
  Potentials at(const Table& points, double tolerance) const;
  /// For points inside, on the calling thread.
  void gradients(std::span<const double> points, double tolerance, std::span<double> out) const;

  // For those who sum the tree themselves.
  MeshTree meshTree() const { return {soup_, values_, tree_}; }
  /// Turns what treeValues() gave for a point into its potentials.
  void finish(Vec3 point, double winding, std::span<double> row) const;

 private:
  const SurfacePanels& surface_;
  const Cavities& cavities_;
  TriangleSoup soup_;
  DataScale scale_{Table()};
  Table values_, strengths_;
  TriangleTree tree_;
};

/// A row for each point, with the exact potential of a density of 1 at each node. The soup's
/// corners are numbered as the nodes are. It runs on the calling thread.
Table layerRows(const TriangleSoup& soup, size_t nodes, std::span<const double> points);

}  // namespace cevian
