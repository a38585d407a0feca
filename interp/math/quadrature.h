#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace cevian {

struct GaussPoint {
  double position, weight;
};

/// The Gauss-Legendre rule on [0, 1], by rising position.
std::vector<GaussPoint> gaussRule(int count);

inline constexpr size_t kRulePoints = 16;

/// A quadrature rule over the points p0 + u (p1 - p0) + v (p2 - p0). Its weights add up to 1.
struct AreaRule {
  std::array<float, kRulePoints> u, v, weights;
};

/// Exact to degree 8 (Dunavant 1985).
inline constexpr AreaRule kTriangleRule = [] {
  AreaRule rule = {};
  size_t count = 0;
  const auto add = [&](double u, double v, double weight) {
    rule.u[count] = float(u);
    rule.v[count] = float(v);
    rule.weights[count++] = float(weight);
  };
  const auto addTurns = [&](double u, double v, double weight) {
    add(u, v, weight);
    add(v, 1 - u - v, weight);
    add(1 - u - v, u, weight);
  };
  add(1.0 / 3, 1.0 / 3, 0.144315607677787);
  addTurns(0.459292588292723, 0.459292588292723, 0.095091634267285);
  addTurns(0.170569307751760, 0.170569307751760, 0.103217370534718);
  addTurns(0.050547228317031, 0.050547228317031, 0.032458497623198);
  addTurns(0.263112829634638, 0.728492392955404, 0.027230314174435);
  addTurns(0.728492392955404, 0.263112829634638, 0.027230314174435);
  return rule;
}();

/// Radon's seven points, exact to degree 5, are the centroid and two orbits of three. In an orbit,
/// two of the barycentric coordinates equal `place`.
struct RuleOrbit {
  double place, weight;
};
inline constexpr RuleOrbit kRadonA = {0.47014206410511509, 0.13239415278850618};
inline constexpr RuleOrbit kRadonB = {0.10128650732345634, 0.12593918054482715};
inline constexpr double kRadonCenterWeight = 0.225;

}  // namespace cevian
