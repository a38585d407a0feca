#pragma once

#include "interp/methods/family.h"

namespace cevian {

/// For a field in a mesh that is dear, stays in range, and is smooth away from the
/// surface. With a tolerance, a dense batch evaluates only some of its points, and takes the others
/// from polynomials. `cornerValues` has a row per face corner.
std::unique_ptr<Interpolant> sampledField(std::unique_ptr<Interpolant> field,
                                          const ClosedMesh& mesh, const Table& cornerValues,
                                          double tolerance);

/// Estimates how many points of a picture such a field evaluates.
double sampledPoints(const Workload& work);

}  // namespace cevian
