#pragma once

#include "interp/math/data_scale.h"
#include "interp/methods/harmonic/cavities.h"
#include "interp/methods/summation/tree/tree_kernels.h"

namespace cevian {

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

}  // namespace cevian
