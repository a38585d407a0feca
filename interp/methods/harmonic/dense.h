#pragma once

#include <span>

#include "interp/math/table.h"

namespace cevian {

// Eigen's dense algebra, kept to one file because it is slow to compile.

/// Replaces `sides` by the solution of matrix × solution = sides.
void solveDense(Table matrix, Table& sides);

/// Adds a × b to the row-major `sums`.
void addProduct(const Table& a, const Table& b, std::span<double> sums);

/// Replaces each of the positive `values` by its logarithm.
void takeLogarithms(std::span<double> values);

}  // namespace cevian
