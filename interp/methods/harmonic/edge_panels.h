#pragma once

#include <span>
#include <vector>

#include "interp/geometry/polygon_set.h"
#include "interp/math/quadrature.h"
#include "interp/math/table.h"

namespace cevian {

/// A part of an edge, on which the flux is a polynomial through Gauss points.
struct EdgePanel {
  size_t edge;
  double from, to;
};

/// The two integrals of Green's identity in the plane, as linear maps. The unknowns are the flux at
/// each panel's Gauss points, times their share of its length.
class EdgeLayers {
 public:
  EdgeLayers(Outline outline, std::vector<EdgePanel> panels, size_t order);

  const Outline& outline() const { return outline_; }
  const std::vector<EdgePanel>& panels() const { return panels_; }
  const std::vector<GaussPoint>& rule() const { return rule_; }
  size_t unknowns() const { return nodes_.size(); }
  Vec2 pointOn(size_t edge, double along) const;

  /// Writes what each unknown adds to the single layer potential, ∮ G q.
  void singleLayer(Vec2 point, std::span<double> row) const;
  /// -∮ f ∂G/∂n, by vertex. Adds to `row`, and leaves out the edge `skipped`.
  void addDoubleLayer(Vec2 point, std::span<double> row, size_t skipped = SIZE_MAX) const;

 private:
  void integrateNear(Vec2 local, double halfLength, std::span<double> weights) const;

  Outline outline_;
  std::vector<EdgePanel> panels_;
  std::vector<GaussPoint> rule_;
  std::vector<Vec2> nodes_;
  /// For each Gauss point, the coefficients of its Lagrange polynomial on [-1, 1], over its weight.
  Table lagrange_;
};

}  // namespace cevian
