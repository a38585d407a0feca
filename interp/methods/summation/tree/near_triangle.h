#pragma once

#include <array>

#include "interp/methods/summation/mesh/triangle.h"

namespace cevian {

/// Speed only. Every leaf of the tree but the last has this many triangles.
inline constexpr size_t kLeafSize = 4;

/// A number for each triangle of a leaf.
struct alignas(16) LeafRow : std::array<float, kLeafSize> {};

/// A leaf's triangles in single precision. A packet of points reads one of them into all lanes, and
/// a lone point reads one into each lane. Places are relative to the leaf, to keep their digits.
struct alignas(64) NearTriangles {
  /// The rows. A vector takes three.
  enum Row {
    kLeafCenter = 0,  ///< Relative to the soup's.
    kCentroid = 3,
    kAreaVector = 6,
    /// From the centroid to the first two corners. The three spokes add up to zero.
    kFirstSpoke = 9,
    kSecondSpoke = 12,
    kSpokesSquared = 15,
    kRadiusSquared = 18,
    /// How far rounding may move the product of the area and a near point's height.
    kRounding = 19,
    kRowCount = 20
  };

  /// Spare places repeat the last triangle, without its area. `center` is relative to the soup's.
  void set(std::span<const Triangle> triangles, Vec3 soupCenter, std::array<float, 3> center);

  Vec3 vectorOf(Row first, size_t i) const {
    return {rows[first][i], rows[first + 1][i], rows[first + 2][i]};
  }

  std::array<LeafRow, kRowCount> rows;
};

}  // namespace cevian
