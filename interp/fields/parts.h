#pragma once

#include "interp/methods/interpolant.h"

namespace cevian {

/// Makes the interpolant of some of a solid's shells. It may be called on many threads.
using ShellMaker =
    std::function<std::unique_ptr<Interpolant>(const ClosedMesh&, const MethodOptions&)>;

/// Gives each of the first `partCount` parts an interpolant of its own, if the solid's shells are
/// separate. A point that none of them holds takes the nearest. Otherwise `make` gets the whole
/// solid.
std::unique_ptr<Interpolant> fieldByParts(const ClosedMesh& mesh, size_t partCount,
                                          const MethodOptions& options, const ShellMaker& make);

/// `make` gets shells that do not overlap. The face of its DomainError gets the caller's number.
///
/// Just outside a shell its sum of mean value weights is very negative, so where shells overlap,
/// the sum over all of them passes through zero. Each group of shells therefore gets its own
/// interpolant, and they are blended by the sizes of their sums. That keeps the data on every
/// surface, and linear precision.
std::unique_ptr<Interpolant> fieldByGroups(const ClosedMesh& mesh, const MethodOptions& options,
                                           const ShellMaker& make);

}  // namespace cevian
