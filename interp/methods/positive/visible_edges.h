// This folder holds positive mean value coordinates, which weigh only what a point can see.
#pragma once

#include <span>

#include "interp/geometry/outline.h"

namespace cevian {

/// The mean value weights of the parts of edges that each point sees, on the calling thread. A row
/// is NaN unless its point is strictly inside.
void visibleEdgeWeights(const Outline& outline, std::span<const double> points,
                        std::span<double> out);

}  // namespace cevian
