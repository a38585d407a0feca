#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace cevian {

/// A point of a grid, with coordinates from 0 to kGridSize.
using GridPoint = std::array<int64_t, 2>;
/// So small that twice the area of any triangle fits 64 bits, also on a grid that is twice as fine.
inline constexpr int64_t kGridSize = 1 << 29;

/// Twice the signed area of a triangle, exactly.
inline int64_t turnOf(GridPoint a, GridPoint b, GridPoint c) {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

struct SnappedSegments {
  std::vector<GridPoint> vertices;  ///< Sorted, and all different.
  /// For each segment, the vertices that it now runs through, from its start to its end.
  std::vector<std::vector<uint32_t>> routes;
};

/// Bends segments so that they meet only at common vertices, by snap rounding (Hobby 1999). A cell
/// of the grid is hot if it holds an end or a crossing, and each segment is led through the centre
/// of every hot cell that it meets. Throws DomainError if there are too many crossings.
SnappedSegments snapRound(const std::vector<std::array<GridPoint, 2>>& segments);

}  // namespace cevian
