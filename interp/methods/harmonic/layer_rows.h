#pragma once

#include <span>

#include "interp/math/table.h"
#include "interp/methods/summation/mesh/triangle.h"

namespace cevian {

/// A row for each point, with the exact potential of a density of 1 at each node. The soup's
/// corners are numbered as the nodes are. It runs on the calling thread.
Table layerRows(const TriangleSoup& soup, size_t nodes, std::span<const double> points);

}  // namespace cevian
