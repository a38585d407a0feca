#pragma once

#include <vector>

namespace cevian {

struct GaussPoint {
  double position, weight;
};

/// The Gauss-Legendre rule on [0, 1], by rising position.
std::vector<GaussPoint> gaussRule(int count);

}  // namespace cevian
