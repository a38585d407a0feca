#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "interp/arrays/box.h"

namespace cevian {

using IndexTriangle = std::array<uint32_t, 3>;

/// A 3D domain: the inside of a closed triangle mesh of any genus, with any number of shells.
/// Vertices at one position count as joined, triangles may wind either way, and a shell within
/// another is a cavity. Vertices, triangles and corners keep the caller's numbering.
class ClosedMesh {
 public:
  /// Throws DomainError, whose element is a triangle.
  ClosedMesh(std::vector<Vec3> positions, std::vector<IndexTriangle> triangles);

  const std::vector<Vec3>& positions() const { return positions_; }
  const std::vector<IndexTriangle>& triangles() const { return triangles_; }
  /// Of the vertices that triangles use.
  const Box3& bounds() const { return bounds_; }

  /// The triangle's corners 0, 1 and 2, in an order that is anticlockwise from outside.
  IndexTriangle outwardCorners(size_t triangle) const {
    return flipped_[triangle] ? IndexTriangle{0, 2, 1} : IndexTriangle{0, 1, 2};
  }
  /// The positions of outwardCorners().
  std::array<Vec3, 3> outwardPositions(size_t triangle) const;

 private:
  std::vector<Vec3> positions_;
  std::vector<IndexTriangle> triangles_;
  std::vector<bool> flipped_;
  Box3 bounds_;
};

/// For each vertex, the first vertex with the same position.
std::vector<uint32_t> weldVertices(std::span<const Vec3> positions);

}  // namespace cevian
