// This folder holds polygons, faces and searches among them, with no data on them.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "interp/math/vec.h"

namespace cevian {

using IndexTriangle = std::array<uint32_t, 3>;
using TriangleCorners = std::array<Vec3, 3>;

inline TriangleCorners cornersAt(std::span<const Vec3> positions, const IndexTriangle& t) {
  return {positions[t[0]], positions[t[1]], positions[t[2]]};
}

/// Its length is twice the triangle's area.
inline Vec3 scaledNormal(const TriangleCorners& t) {
  return cross(t[1] - t[0], t[2] - t[0]);
}

/// The constrained Delaunay triangulation of an anticlockwise polygon, which may be concave, have
/// collinear or repeated corners, or reach a hole over a doubled edge. Always gives n - 2
/// triangles that keep all the polygon's edges, so that a closed mesh stays closed.
std::vector<IndexTriangle> triangulate(std::span<const Vec2> polygon);

/// Speed only. Light work on so many faces is worth a task.
inline constexpr size_t kFacesInTask = 4096;

/// Lets a ray tracer that knows only triangles shade whole n-gons (Hormann 2004, section 5.1).
///
/// Each face is laid out in a plane and triangulated there. A hit on a triangle maps to a point of
/// that layout, whose mean value coordinates weigh the face's corners. The weights are linear along
/// edges, so neighbouring faces agree; a flat face is its own layout, so its weights do not depend
/// on the triangles. Neither the layout nor the triangles depend on where a face starts, or on
/// which way it runs.
class PolygonFaces {
 public:
  /// A face may have no more corners, as triangulating takes time with the square of their number.
  static constexpr uint32_t kMostCorners = 50000;

  /// `cornerVertices` lists the vertex of each corner, face after face.
  PolygonFaces(std::span<const Vec3> positions, std::span<const uint32_t> faceSizes,
               std::span<const uint32_t> cornerVertices);

  size_t faceCount() const { return normals_.size(); }
  uint32_t firstCorner(size_t face) const { return firstCorners_[face]; }
  uint32_t cornerCount(size_t face) const { return firstCorners_[face + 1] - firstCorners_[face]; }
  const std::vector<uint32_t>& cornerVertices() const { return cornerVertices_; }
  std::span<const uint32_t> verticesOf(size_t face) const {
    return std::span(cornerVertices_).subspan(firstCorner(face), cornerCount(face));
  }
  uint32_t faceOfCorner(uint32_t corner) const {
    return std::ranges::upper_bound(firstCorners_, corner) - firstCorners_.begin() - 1;
  }
  /// The unit normal of the plane that fits the face best; zero for a face without area.
  Vec3 normal(size_t face) const { return normals_[face]; }

  /// The index buffer for the host: vertex indices.
  const std::vector<IndexTriangle>& triangles() const { return triangles_; }
  /// The same triangles as corner indices.
  const std::vector<IndexTriangle>& triangleCorners() const { return triangleCorners_; }
  uint32_t faceOf(size_t triangle) const { return triangleFaces_[triangle]; }

  /// A face's cornerCount() - 2 triangles follow each other.
  size_t firstTriangle(size_t face) const { return firstCorners_[face] - 2 * face; }

  /// The corners of a face with more than three, anticlockwise in a plane, at about unit size.
  std::span<const Vec2> layout(size_t face) const {
    return std::span(layout_).subspan(firstCorner(face), cornerCount(face));
  }
  /// The place in that layout of (1 - u - v) p0 + u p1 + v p2 on a triangle.
  Vec2 layoutPoint(size_t triangle, double u, double v) const {
    const auto [a, b, c] = triangleCorners_[triangle];
    return layout_[a] * (1 - u - v) + layout_[b] * u + layout_[c] * v;
  }
  /// Weights for the corners of faceOf(triangle), at (1 - u - v) p0 + u p1 + v p2 on the triangle.
  /// `weights` needs cornerCount() elements.
  void cornerWeights(size_t triangle, double u, double v, std::span<double> weights) const;

  /// Whether a face is convex, and flat to within the rounding of a typical file.
  bool isFlatAndConvex(size_t face, std::span<const Vec3> positions) const;

  /// The same faces over other vertices at the same positions.
  PolygonFaces renumbered(std::vector<uint32_t> cornerVertices) const;

 private:
  void setFace(uint32_t face, std::span<const Vec3> corners);

  std::vector<uint32_t> firstCorners_, cornerVertices_, triangleFaces_;
  std::vector<Vec3> normals_;
  std::vector<Vec2> layout_;  ///< For each corner, unless all faces are triangles.
  std::vector<IndexTriangle> triangles_, triangleCorners_;
};

}  // namespace cevian
