#pragma once

#include "interp/curves/curve_set.h"
#include "interp/methods/interpolant.h"

namespace cevian {

/// The limit of a CurveRefiner, to about 1e-9, by quadrature of the boundary integral. For a
/// tolerance below about 1e-6, this is faster than any polygon.
class LimitField final : public Interpolant {
 public:
  explicit LimitField(CurveSet curves);

  size_t dimension() const override { return 2; }
  size_t channels() const override { return curves_.channels(); }
  bool hasGradients() const override { return true; }
  /// 0, unless the curves or their data were too rough to follow: then the largest error left.
  double shortfall() const { return shortfall_; }

 private:
  void computeValues(std::span<const double> points, std::span<double> out) const override;

  void computeGradients(std::span<const double> points, std::span<double> out) const override;

  CurveSet curves_;
  /// A row for each panel: x, y, their derivatives, then the channels, each at all Gauss points.
  Table panels_;
  double shortfall_ = 0;
};

}  // namespace cevian
