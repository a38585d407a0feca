// The curves are cut into panels, on which shape and data are polynomials through Gauss points.
// These give ∮ f K and ∮ K, with the mean value kernel K = (x - v) × dx / |x - v|³.
#pragma once

#include <array>

#include "interp/curves/survey.h"

namespace cevian {

inline constexpr size_t kPanelOrder = 12;

/// A number for each Gauss point of a panel.
using Nodal = std::array<double, kPanelOrder>;

/// Where Gauss point i lies, from 0 to 1.
double panelNode(size_t i);
/// Lagrange's polynomials for the Gauss points, at u from 0 to 1.
Nodal lagrangeAt(double u);
/// The size of the last two terms of the Legendre series through values at the Gauss points.
double legendreTail(const double* values);

/// Writes Lagrange's polynomials for any nodes at u. `barycentric` has their leading coefficients.
inline void writeLagrange(std::span<const double> nodes, std::span<const double> barycentric,
                          double u, double* values) {
  std::ranges::copy(barycentric, values);
  double below = 1, above = 1;
  for (size_t i = 0, j = nodes.size() - 1; i < nodes.size(); ++i, --j) {
    values[i] *= below;
    values[j] *= above;
    below *= u - nodes[i];
    above *= u - nodes[j];
  }
}

inline double weigh(const Nodal& weights, const double* values) {
  double sum = 0;
  for (size_t i = 0; i < kPanelOrder; ++i) sum += weights[i] * values[i];
  return sum;
}

struct Panels {
  struct Place {
    size_t piece;
    double from, to;  ///< The curve's t.
    double length;
  };

  Panels() = default;
  /// Calls the curves' functions, so it is not thread-safe.
  explicit Panels(const Survey& survey);

  size_t dataCount() const;
  /// The point at u, from 0 to 1, of a panel.
  Vec2 positionAt(size_t panel, double u) const;
  /// The unit normal there, which points out of the domain.
  Vec2 normalAt(size_t panel, double u) const;
  /// The mean over the domain of the gradient of any field that has this datum on the curves.
  Vec2 meanGradient(size_t datum) const;
  /// Takes a linear function with this gradient out of a datum.
  void subtractPlane(size_t datum, Vec2 gradient);
  /// Writes each datum's derivative into the domain at u, for the mean value interpolant. The
  /// panels that are not `near` come as their `farSums` there.
  void naturalSlopesAt(size_t panel, double u, std::span<const uint32_t> near,
                       std::span<const double> farSums, std::span<double> slopes) const;

  /// A row for each panel: x, y, their derivatives, then the data, each at all Gauss points.
  Table rows;
  std::vector<Place> places;
  /// 0, unless the curves or their data were too rough to follow: then the largest error left.
  double shortfall = 0;
};

/// The integrals at one point.
class PanelIntegrals {
 public:
  PanelIntegrals(const Panels& panels, bool withGradients);

  /// `point` is in the panel's coordinates.
  void add(const double* panel, Vec2 point);
  /// For a panel that starts or ends at the origin, which is the point. The integrals themselves
  /// diverge, but the rule is right for data that vanish there.
  void addFromOrigin(const double* panel, bool startsThere);
  /// For integrals found in another way: that of each datum, and then the weight.
  void addSums(std::span<const double> sums);

  double weight() const { return weight_; }
  double value(size_t datum) const { return sums_[datum] / weight_; }
  double sum(size_t datum) const { return sums_[datum]; }
  Vec2 weightGradient() const { return weightGradient_; }
  /// The gradient is NaN so near the curve that it would keep few digits.
  Vec2 gradient(size_t datum) const {
    return (gradients_[datum] - weightGradient_ * value(datum)) /
           (std::abs(weight_) < 0x1p29 ? weight_ : NAN);
  }

 private:
  void addByRule(const double* panel, Vec2 point);
  void addGradients(const double* panel, Vec2 point, const Nodal& weights);
  std::vector<double> halvesOf(const double* panel, Vec2 point) const;

  double weight_ = 0;
  Vec2 weightGradient_;
  std::vector<double> sums_;
  std::vector<Vec2> gradients_;
};

}  // namespace cevian
