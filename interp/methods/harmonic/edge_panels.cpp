#include "interp/methods/harmonic/edge_panels.h"

#include <complex>
#include <numbers>

#include "interp/methods/harmonic/dense.h"

namespace cevian {
namespace {

constexpr double kOverTwoPi = std::numbers::inv_pi / 2;
/// From this many of its half lengths away, a panel's Gauss rule is accurate enough.
constexpr double kFar = 8;

}  // namespace

EdgeLayers::EdgeLayers(Outline outline, std::vector<EdgePanel> panels, size_t order)
    : outline_(std::move(outline)),
      panels_(std::move(panels)),
      rule_(gaussRule(int(order))),
      lagrange_(order, order) {
  for (const EdgePanel& panel : panels_) {
    for (const GaussPoint& point : rule_)
      nodes_.push_back(pointOn(panel.edge, mix(panel.from, panel.to, point.position)));
  }
  for (size_t i = 0; i < order; ++i) {
    const std::span<double> polynomial = lagrange_.row(i);
    polynomial[0] = 0.5 / rule_[i].weight;
    for (size_t j = 0; j < order; ++j) {
      if (j == i) continue;
      const double root = 2 * rule_[j].position - 1,
                   span = 2 * (rule_[i].position - rule_[j].position);
      for (size_t k = order; k-- > 0;)
        polynomial[k] = ((k > 0 ? polynomial[k - 1] : 0) - root * polynomial[k]) / span;
    }
  }
}

Vec2 EdgeLayers::pointOn(size_t edge, double along) const {
  return mix(outline_.vertices[outline_.edges[edge].from],
             outline_.vertices[outline_.edges[edge].to], along);
}

void EdgeLayers::singleLayer(Vec2 point, std::span<double> row) const {
  for (size_t i = 0; i < nodes_.size(); ++i)
    row[i] = dot(nodes_[i] - point, nodes_[i] - point) + 0x1p-200;
  takeLogarithms(row);
  for (size_t p = 0; p < panels_.size(); ++p) {
    const EdgePanel& panel = panels_[p];
    const Vec2 start = pointOn(panel.edge, panel.from),
               half = (pointOn(panel.edge, panel.to) - start) / 2;
    const Vec2 offset = point - start - half;
    const double squared = dot(half, half);
    if (dot(offset, offset) > kFar * kFar * squared) continue;
    integrateNear(Vec2{dot(half, offset), cross(half, offset)} / squared, std::sqrt(squared),
                  row.subspan(p * rule_.size(), rule_.size()));
  }
  for (double& value : row) value *= -kOverTwoPi / 2;
}

/// Writes the means of log r² under each Lagrange polynomial. Integration by parts turns the
/// moments of log(t - z) into those of 1 / (t - z), which have a recurrence.
void EdgeLayers::integrateNear(Vec2 local, double halfLength, std::span<double> weights) const {
  const Vec2 left = Vec2{-1, 0} - local, right = Vec2{1, 0} - local;
  const double logLeft = std::log(dot(left, left) + 0x1p-200) / 2,
               logRight = std::log(dot(right, right) + 0x1p-200) / 2;
  const std::complex<double> z(local.x, local.y);
  std::complex<double> cauchy(logRight - logLeft, std::atan2(2 * local.y, dot(left, right)));
  std::ranges::fill(weights, 2 * std::log(halfLength));
  for (size_t k = 0; k < rule_.size(); ++k) {
    const bool isEven = k % 2 == 0;
    cauchy = z * cauchy + (isEven ? 2.0 / double(k + 1) : 0);
    const double moment =
        (logRight + (isEven ? logLeft : -logLeft) - cauchy.real()) / double(k + 1);
    for (size_t i = 0; i < weights.size(); ++i) weights[i] += 2 * lagrange_(i, k) * moment;
  }
}

void EdgeLayers::addDoubleLayer(Vec2 point, std::span<double> row, size_t skipped) const {
  for (size_t e = 0; e < outline_.edges.size(); ++e) {
    const auto [i, j] = outline_.edges[e];
    const Vec2 from = outline_.vertices[i] - point, to = outline_.vertices[j] - point;
    const Vec2 side = outline_.vertices[j] - outline_.vertices[i];
    if (e == skipped || side == Vec2{}) continue;
    const double area = cross(dot(from, from) < dot(to, to) ? from : to, side),
                 angle = std::atan2(area, dot(from, to));
    const double share =
        (area * std::log(dot(to, to) / dot(from, from)) / 2 - dot(from, side) * angle) /
        dot(side, side);
    row[i] += (angle - share) * kOverTwoPi;
    row[j] += share * kOverTwoPi;
  }
}

}  // namespace cevian
