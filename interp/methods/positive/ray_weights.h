#pragma once

#include "interp/methods/adapters.h"

namespace cevian {

// Positive mean value coordinates in a concave mesh, by the options' ray caster.

/// The rays for each point, at most.
size_t raysFor(double tolerance);
/// The error that the most rays leave.
double leastRayError();

InsideMethod weightsByRays(const ClosedMesh& mesh, const MethodOptions& options);
/// `values` has a row per vertex. A point casts only as many rays as the data that it sees need.
InsideMethod valuesByRays(const ClosedMesh& mesh, const Table& values,
                          const MethodOptions& options);

}  // namespace cevian
