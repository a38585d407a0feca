#pragma once

#include <span>
#include <vector>

#include "interp/domain/closed_mesh.h"

namespace cevian {

/// Which triangles must be turned over for all to face out of the solid.
/// Throws DomainError if the mesh bounds no solid.
std::vector<bool> findInwardTriangles(std::span<const Vec3> positions,
                                      std::span<const IndexTriangle> triangles);

}  // namespace cevian
