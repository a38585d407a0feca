#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "interp/domain/closed_mesh.h"

namespace cevian {

/// Lets a ray tracer that knows only triangles shade whole n-gons (Hormann 2004, section 5.1).
///
/// Each face is laid out in a plane and triangulated there. A hit on a triangle maps to a point of
/// that layout, whose mean value coordinates weigh the face's corners. The weights are linear along
/// edges, so neighbouring faces agree; a flat face is its own layout, so its weights do not depend
/// on the triangles.
class PolygonFaces {
 public:
  /// `cornerVertices` lists the vertex of each corner, face after face.
  PolygonFaces(std::span<const Vec3> positions, std::span<const uint32_t> faceSizes,
               std::span<const uint32_t> cornerVertices);

  size_t faceCount() const { return normals_.size(); }
  uint32_t firstCorner(size_t face) const { return firstCorners_[face]; }
  uint32_t cornerCount(size_t face) const { return firstCorners_[face + 1] - firstCorners_[face]; }
  /// The unit normal of the plane that fits the face best; zero for a face without area.
  Vec3 normal(size_t face) const { return normals_[face]; }

  /// The index buffer for the host: vertex indices.
  const std::vector<IndexTriangle>& triangles() const { return triangles_; }
  /// The same triangles as corner indices.
  const std::vector<IndexTriangle>& triangleCorners() const { return triangleCorners_; }
  uint32_t faceOf(size_t triangle) const { return triangleFaces_[triangle]; }

  /// Weights for the corners of faceOf(triangle), at (1 - u - v) p0 + u p1 + v p2 on the triangle.
  /// `weights` needs cornerCount() elements.
  void cornerWeights(size_t triangle, double u, double v, std::span<double> weights) const;

 private:
  std::vector<uint32_t> firstCorners_, triangleFaces_;
  std::vector<Vec3> normals_;
  std::vector<Vec2> layout_;  ///< For each corner.
  std::vector<IndexTriangle> triangles_, triangleCorners_;
};

}  // namespace cevian
