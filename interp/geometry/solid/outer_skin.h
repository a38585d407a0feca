#pragma once

#include "interp/geometry/solid/closed_mesh.h"

namespace cevian {

/// Where a surface passes through itself, pieces of its faces lie buried in the solid. This returns
/// the surface without them, or nothing if there are none. Its given faces are the solid's faces().
std::optional<ClosedMesh> outerSkinOf(const ClosedMesh& solid);

}  // namespace cevian
