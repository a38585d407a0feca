#pragma once

#include "interp/math/chebyshev/chebyshev_patch.h"

namespace cevian {

inline constexpr int kMostChebyshevOrder = 16;
inline constexpr size_t kChebyshevGroup = 4;

/// Sums Chebyshev series at the points, into the columns of `out`. `coefficients` has a row for
/// each term, of a whole number of groups of kChebyshevGroup. Terms above the total `degree` are
/// left out.
void sumChebyshevSeries(const ChebyshevGrid& grid, std::span<const float> coefficients, int degree,
                        const Columns& points, Columns& out);

}  // namespace cevian
