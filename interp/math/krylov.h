#pragma once

#include <functional>

#include "interp/math/table.h"

namespace cevian {

/// Solves `product(x) = side` for all columns at once, by generalized conjugate residuals
/// (Eisenstat, Elman and Schultz 1983), which minimize the residual as GMRES does. It stops once no
/// cell of the residual exceeds `aim`, or when `stepsLeft`, which it counts down, reaches 0.
Table solveByResiduals(const std::function<Table(const Table&)>& product, Table side, double aim,
                       int& stepsLeft);

/// The largest size of a cell.
double largestCell(const Table& table);

}  // namespace cevian
