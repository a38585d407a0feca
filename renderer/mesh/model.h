#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <optional>

#include "interp/domain/closed_mesh.h"
#include "interp/faces/polygon_faces.h"
#include "renderer/mesh/mesh.h"

namespace cevian {

/// A mesh with what follows from its shape alone, for objects and fields to share.
class Model {
 public:
  explicit Model(Mesh mesh);

  const Mesh& mesh() const { return mesh_; }
  const PolygonFaces& faces() const { return *faces_; }
  const std::shared_ptr<const PolygonFaces>& sharedFaces() const { return faces_; }
  /// Of the vertices that faces use.
  const Box3& bounds() const { return bounds_; }

  /// The inside, bounded by faces().triangles(). Throws InputError if the mesh has none.
  const ClosedMesh& solid() const;

  /// Runs `work`, and gives any DomainError or MethodError from it its place in the file.
  void located(const std::function<void()>& work) const;

 private:
  Mesh mesh_;
  std::shared_ptr<const PolygonFaces> faces_;
  Box3 bounds_;
  mutable std::mutex solidMutex_;
  mutable std::unique_ptr<ClosedMesh> solid_;
};

/// Where a ray or a pixel meets a face.
struct FacePoint {
  uint32_t face = 0, firstCorner = 0;
  std::span<const double> weights;  ///< For the face's corners.

  /// The weighted sum of valueAt(corner).
  template <class ValueAt>
  auto blend(const ValueAt& valueAt) const {
    auto sum = valueAt(firstCorner) * weights[0];
    for (uint32_t i = 1; i < weights.size(); ++i) {
      if (weights[i] != 0) sum += valueAt(firstCorner + i) * weights[i];
    }
    return sum;
  }
};

}  // namespace cevian
