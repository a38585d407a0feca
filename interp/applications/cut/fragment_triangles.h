#pragma once

#include "interp/applications/cut/fragment.h"

namespace cevian {

/// Edges up to `shortest` shrink to a point, and each edge gets just two triangles.
Piece triangulateFragments(std::vector<Fragment> fragments, double shortest);

}  // namespace cevian
