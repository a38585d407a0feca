// This folder holds harmonic coordinates, by boundary elements.
#pragma once

#include "interp/methods/adapters.h"

namespace cevian {

// Harmonic coordinates (Joshi et al. 2007) in the plane. Green's identity gives a harmonic function
// from its values f and its flux q on the boundary: u = ∮ G q - ∮ f ∂G/∂n. The flux is solved for,
// once. Linear data have a flux that the elements hold exactly.

/// A kernel for the harmonic function with a row of `values` at each vertex.
RowKernel solveHarmonic(const PolygonSet& domain, const Table& values,
                        const MethodOptions& options);

/// Estimates the time that one core takes to solve a dense system.
inline double secondsToSolve(double unknowns, double columns) {
  return 1.5e-10 * unknowns * unknowns * (unknowns + 3 * columns);
}

}  // namespace cevian
