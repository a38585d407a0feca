#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace cevian {

/// The indices of 3D points (x, y, z, x, ...), ordered so that neighbours in the list are
/// mostly neighbours in space.
std::vector<size_t> spatialOrder(std::span<const double> points);

}  // namespace cevian
