#pragma once

#include "interp/curves/panels.h"
#include "interp/math/point_cells.h"

namespace cevian {

/// Shares the integrals over distant panels among points on the curves.
///
/// The panels that hold those points are halved again and again into cells. What is far from a cell
/// is smooth over it, so it is summed only at the cell's Chebyshev points, and handed down as a
/// polynomial. Unlike a ChebyshevPatch, that is in double precision, as the sums almost cancel.
class DistantPanels {
 public:
  /// For points on the `targets`. The sums may err by about `accuracy` of their terms' sizes.
  DistantPanels(const Panels& panels, std::span<const uint32_t> targets, double accuracy);

  /// The panels that are left to add for a point on a target, with that one among them.
  std::span<const uint32_t> nearTo(size_t target) const { return leaves_[target]->near; }
  /// The integrals over all others, at such a point: that of each datum, and then the weight.
  std::vector<double> sumsAt(size_t target, Vec2 point) const {
    return interpolate(*leaves_[target], point);
  }

 private:
  struct Cell {
    Box2 box;
    std::vector<uint32_t> near;
    std::vector<double> sums;  ///< For each point of its grid. Empty if no panel is far.
  };

  void descend(const Panels& panels, const PointCell& members, const Cell& parent);
  std::vector<double> interpolate(const Cell& cell, Vec2 point) const;

  size_t columns_;
  std::vector<double> nodes_, barycentric_;          ///< Chebyshev's points, from 0 to 1.
  std::vector<Box2> boxes_;                          ///< For each panel.
  std::vector<std::shared_ptr<const Cell>> leaves_;  ///< For each panel that is a target.
};

}  // namespace cevian
