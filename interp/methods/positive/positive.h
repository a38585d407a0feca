// This folder holds positive mean value coordinates, which weigh only what a point can see.
#pragma once

#include <span>

#include "interp/geometry/polygon_set.h"
#include "interp/methods/adapters.h"

namespace cevian {

/// The mean value weights of the parts of edges that each point sees, on the calling thread. A row
/// is NaN unless its point is strictly inside.
void visibleEdgeWeights(const Outline& outline, std::span<const double> points,
                        std::span<double> out);

// Positive mean value coordinates in a concave mesh, by the options' ray caster.

/// The rays for each point, at most.
size_t raysFor(double tolerance);

InsideMethod weightsByRays(const ClosedMesh& mesh, const MethodOptions& options);
/// `values` has a row per vertex. A point casts only as many rays as the data that it sees need.
InsideMethod valuesByRays(const ClosedMesh& mesh, const Table& values,
                          const MethodOptions& options);

}  // namespace cevian
