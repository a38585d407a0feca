#pragma once

#include <span>

#include "interp/arrays/table.h"
#include "interp/mean_value/triangle_tree.h"

namespace cevian {

/// The far field is summed in single precision, which cannot serve a tighter tolerance.
inline constexpr double kLeastTreeTolerance = 1e-6;

/// Like meshValues, to within `tolerance`, for `values` between -1/2 and 1/2. It is fastest when
/// consecutive points are close together.
void treeValues(const TriangleSoup& soup, const Table& values, const TriangleTree& tree,
                double tolerance, std::span<const double> points, std::span<double> out);

}  // namespace cevian
