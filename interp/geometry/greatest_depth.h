#pragma once

#include "interp/geometry/inside_test.h"
#include "interp/geometry/triangle_search.h"

namespace cevian {

/// The radius of the largest ball inside a surface whose triangles face outwards. It is found by
/// climbing from several places, so a peak behind a tiny share of the surface may be missed.
double greatestDepth(const TriangleSearch& surface, const InsideTest& inside);

}  // namespace cevian
