#pragma once

#include <functional>
#include "interp/coordinates.h"
#include "interp/field.h"

namespace cevian {

// Just outside a shell its sum of mean value weights is very negative, so where shells overlap, the
// sum over all of them passes through zero. Each layer therefore gets its own interpolant, and they
// are blended by the sizes of their sums. That keeps the data on every surface, and linear
// precision.

template <class Result>
using LayerMaker = std::function<std::unique_ptr<Result>(const ClosedMesh&, const MethodOptions&)>;

/// These also renumber the face of a DomainError as the caller gave it.
std::unique_ptr<Field> fieldByLayers(const ClosedMesh& mesh, const MethodOptions& options,
                                     const LayerMaker<Field>& make);
std::unique_ptr<Coordinates> coordinatesByLayers(const ClosedMesh& mesh,
                                                 const MethodOptions& options,
                                                 const LayerMaker<Coordinates>& make);

}  // namespace cevian
