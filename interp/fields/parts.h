#pragma once

#include <functional>

#include "interp/methods/coordinates.h"
#include "interp/methods/interpolant.h"

namespace cevian {

/// Makes a method's interpolant for shells that do not overlap. It may be called on many threads.
template <class Result>
using ShellMaker = std::function<std::unique_ptr<Result>(const ClosedMesh&, const MethodOptions&)>;

/// The interpolant of a whole solid, whose shells are separate or together as its options say. The
/// face of a DomainError gets the number that the caller gave it.
std::unique_ptr<Interpolant> fieldOfSolid(const ClosedMesh& mesh, const MethodOptions& options,
                                          const ShellMaker<Interpolant>& make);
/// Fillings have no vertices of the caller's, so a point in one takes the nearest other part.
std::unique_ptr<Coordinates> coordinatesOfSolid(const ClosedMesh& mesh,
                                                const MethodOptions& options,
                                                const ShellMaker<Coordinates>& make);

/// The field of a part that has the same data all over.
std::unique_ptr<Interpolant> constantField(std::span<const double> values);

}  // namespace cevian
