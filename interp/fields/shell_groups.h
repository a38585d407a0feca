#pragma once

#include "interp/fields/parts.h"

namespace cevian {

// Just outside a shell its sum of mean value weights is very negative, so where shells overlap, the
// sum over all of them passes through zero. Each group of shells therefore gets its own
// interpolant, and they are blended by the sizes of their sums. That keeps the data on every
// surface, and linear precision.

std::unique_ptr<Interpolant> fieldByGroups(const ClosedMesh& mesh, const MethodOptions& options,
                                           const ShellMaker<Interpolant>& make);
std::unique_ptr<Coordinates> coordinatesByGroups(const ClosedMesh& mesh,
                                                 const MethodOptions& options,
                                                 const ShellMaker<Coordinates>& make);

}  // namespace cevian
