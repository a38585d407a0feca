#pragma once

#include <memory>

#include "interp/field.h"

namespace cevian {

/// The mean value interpolant, exact or hierarchical. `cornerValues` has a row per face corner.
std::unique_ptr<Field> meanValueMeshField(const ClosedMesh& mesh, const Table& cornerValues,
                                          const MethodOptions& options);

}  // namespace cevian
