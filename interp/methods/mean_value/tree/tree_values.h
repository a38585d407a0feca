// This folder holds the evaluator that meets a tolerance with a tree of expansions.
#pragma once

#include <span>

#include "interp/methods/mean_value/tree/tree_kernels.h"

namespace cevian {

/// The far field is summed in single precision, which cannot serve a tighter tolerance.
inline constexpr double kLeastTreeTolerance = 1e-6;

/// Like meshValues, to within `tolerance`, on all threads.
void treeValues(const MeshTree& mesh, double tolerance, std::span<const double> points,
                std::span<double> out, std::span<double> weightSums);

}  // namespace cevian
