// This folder holds harmonic coordinates, by boundary elements.
#pragma once

#include <algorithm>

#include "interp/methods/adapters.h"
#include "interp/methods/harmonic/density.h"
#include "interp/methods/summation/texture/texture_field.h"

namespace cevian {

// Harmonic coordinates (Joshi et al. 2007) in the plane. Green's identity gives a harmonic function
// from its values f and its flux q on the boundary: u = ∮ G q - ∮ f ∂G/∂n. The flux is solved for,
// once. Linear data have a flux that the elements hold exactly.

/// A kernel for the harmonic function with a row of `values` at each vertex.
RowKernel solveHarmonic(const PolygonSet& domain, const Table& values,
                        const MethodOptions& options);

// In a mesh, a harmonic function is the potential of a double layer on the surface: see density.h.
// A field sums it by the tree. All weights at once are too many channels for that, and use
// matrices.

std::unique_ptr<Interpolant> harmonicField(const ClosedMesh& mesh, Table&& cornerValues,
                                           const MethodOptions& options);
std::unique_ptr<Interpolant> harmonicTextureField(TexturedSurface&& surface,
                                                  const MethodOptions& options);
std::unique_ptr<Interpolant> harmonicWeights(const ClosedMesh& mesh, const MethodOptions& options);

/// A field that was asked to be exact aims at the first error, and warns above the second.
inline constexpr double kHarmonicDefault = 1e-3, kHarmonicPromise = 3e-3;

inline double harmonicAim(double tolerance) {
  // No number of panels that we can afford gets below this.
  constexpr double kLeastAim = 1e-4;
  return tolerance > 0 ? std::max(tolerance, kLeastAim) : kHarmonicDefault;
}

/// This bounds a field's time and memory. Small parts share what a whole solid gets.
inline Effort effortOfField(double triangles, double parts) {
  constexpr double kNodes = 80000, kNodesForTriangle = 0.1, kLeastShare = 0.025;
  constexpr double kWork = 4.5e6, kWorkForTriangle = 30;
  const double share = std::max(kLeastShare, 1 / parts);
  return {size_t(share * kNodes + kNodesForTriangle * triangles),
          share * kWork + kWorkForTriangle * triangles};
}

/// For all weights, a mesh is refined to at most so many nodes, whose matrix takes about a second.
inline constexpr size_t kLeastNodesOfWeights = 2000;

}  // namespace cevian
