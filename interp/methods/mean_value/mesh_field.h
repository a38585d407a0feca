// This folder holds mean value coordinates, put together from the kernels in the folders below.
#pragma once

#include <memory>

#include "interp/math/batch.h"
#include "interp/methods/interpolant.h"

namespace cevian {

/// The mean value interpolant, exact or hierarchical. `cornerValues` has a row per face corner.
std::unique_ptr<Interpolant> meanValueMeshField(const ClosedMesh& mesh, Table&& cornerValues,
                                                const MethodOptions& options);

/// The denominator of that interpolant, at the mesh's unit scale: one number for each point.
RowKernel meanValueWeightSums(const ClosedMesh& mesh, double tolerance);

}  // namespace cevian
