#pragma once

#include <span>
#include "interp/methods/mean_value/polygon/polygon_kernels.h"

namespace cevian {

/// Speed only. Below this many vertices or points, or this tolerance, the exact sums are quicker.
inline constexpr size_t kLeastVerticesForCells = 100, kLeastPointsForCells = 256;
inline constexpr double kLeastCellTolerance = 1e-5;

/// The interpolant within `tolerance`, on all threads. `values` are between -1/2 and 1/2.
void polygonValuesByCells(const ScaledPolygons& domain, const Table& values, double tolerance,
                          std::span<const double> points, std::span<double> out);

}  // namespace cevian
