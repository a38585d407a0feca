#pragma once

#include <functional>
#include <span>
#include <vector>

#include "interp/geometry/solid/closed_mesh.h"
#include "interp/geometry/triangle_search.h"

namespace cevian {

class PolygonSet;

struct VertexShare {
  uint32_t vertex;
  double weight;
};

TrianglePlace nearestOnTriangle(const ClosedMesh& mesh, size_t triangle, Vec3 point);

/// Non-negative weights with linear precision on a mesh's surface: those of its n-gon shading on a
/// flat, convex face, and elsewhere those of the face's triangles.
class SurfaceWeights {
 public:
  explicit SurfaceWeights(ClosedMesh mesh);

  const ClosedMesh& mesh() const { return mesh_; }
  /// Replaces `shares`.
  void at(size_t triangle, double u, double v, std::vector<VertexShare>& shares) const;
  /// The same, with the faces' corners in place of their vertices.
  void atCorners(size_t triangle, double u, double v, std::vector<VertexShare>& shares) const;

 private:
  ClosedMesh mesh_;
  std::vector<bool> isWhole_;  ///< For each face.
};

/// The boundary of a domain in either dimension.
struct Boundary {
  explicit Boundary(const PolygonSet& domain);
  explicit Boundary(const ClosedMesh& domain);

  size_t dimension, vertexCount;
  double scale;     ///< To unit size.
  double rounding;  ///< Of its coordinates, at unit size.
  /// Gives the weights of the nearest point on the boundary, and returns its distance at unit size.
  std::function<double(std::span<const double> point, std::vector<VertexShare>& shares)> nearest;
};

}  // namespace cevian
