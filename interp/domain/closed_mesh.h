#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "interp/arrays/box.h"
#include "interp/faces/polygon_faces.h"

namespace cevian {

/// A 3D domain: the inside of a closed mesh of any genus, with any number of shells.
/// Vertices at one position count as joined, faces may wind either way, and a shell within
/// another is a cavity. Vertices, faces and corners keep the caller's numbering.
class ClosedMesh {
 public:
  /// Throws DomainError, whose element is a face.
  ClosedMesh(std::vector<Vec3> positions, const std::vector<IndexTriangle>& triangles);
  /// For faces of any size, which were made from the same positions.
  ClosedMesh(std::vector<Vec3> positions, std::shared_ptr<const PolygonFaces> faces);

  const std::vector<Vec3>& positions() const { return positions_; }
  const PolygonFaces& faces() const { return *faces_; }
  /// The surface, which on a bent face depends on how it is triangulated.
  const std::vector<IndexTriangle>& triangles() const { return faces_->triangles(); }
  bool hasOnlyTriangles() const { return triangles().size() == faces_->faceCount(); }
  /// Of the vertices that triangles use.
  const Box3& bounds() const { return bounds_; }

  /// The triangle's corners 0, 1 and 2, in an order that is anticlockwise from outside.
  IndexTriangle outwardCorners(size_t triangle) const {
    return flipped_[triangle] ? IndexTriangle{0, 2, 1} : IndexTriangle{0, 1, 2};
  }
  /// The positions of outwardCorners().
  std::array<Vec3, 3> outwardPositions(size_t triangle) const;

 private:
  void orient();

  std::vector<Vec3> positions_;
  std::shared_ptr<const PolygonFaces> faces_;
  std::vector<bool> flipped_;
  Box3 bounds_;
};

/// For each vertex, the first vertex with the same position.
std::vector<uint32_t> weldVertices(std::span<const Vec3> positions);

}  // namespace cevian
