#include "interp/math/quadrature.h"

#include <cmath>
#include <numbers>
#include <utility>

namespace cevian {

std::vector<GaussPoint> gaussRule(int count) {
  std::vector<GaussPoint> rule;
  for (int i = 0; i < count; ++i) {
    // Newton's method on the Legendre polynomial, from the root's asymptotic place.
    double x = -std::cos(std::numbers::pi * (i + 0.75) / (count + 0.5)), slope = 0;
    for (int step = 0; step < 8; ++step) {
      double value = 1, previous = 0;
      for (int k = 1; k <= count; ++k) {
        previous = std::exchange(value, ((2 * k - 1) * x * value - (k - 1) * previous) / k);
      }
      slope = count * (x * value - previous) / (x * x - 1);
      x -= value / slope;
    }
    rule.push_back({(1 + x) / 2, 1 / ((1 - x * x) * slope * slope)});
  }
  return rule;
}

}  // namespace cevian
