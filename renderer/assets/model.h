#pragma once

#include <memory>
#include <mutex>
#include <optional>

#include "interp/geometry/domain_error.h"
#include "interp/geometry/polygon_faces.h"
#include "interp/geometry/solid/closed_mesh.h"
#include "interp/shading/corner_normals.h"
#include "renderer/io/input_error.h"
#include "renderer/io/mesh/mesh.h"

namespace cevian {

/// A mesh with what follows from its shape alone, for objects and fields to share.
class Model {
 public:
  /// `warn` hears once of the repairs that its inside takes.
  explicit Model(Mesh mesh, Warn warn = {}, const SolidOptions& solidOptions = {});
  /// A pose of `atRest`.
  Model(Mesh mesh, std::shared_ptr<const Model> atRest);

  const Mesh& mesh() const { return mesh_; }
  const PolygonFaces& faces() const { return *faces_; }
  const std::shared_ptr<const PolygonFaces>& sharedFaces() const { return faces_; }
  const Model* atRest() const { return atRest_.get(); }
  /// The bounds leave out vertices that no face uses.
  const Box3& bounds() const { return bounds_; }

  /// Whether both have the same faces over the same positions.
  bool hasShapeOf(const Model& other) const;
  const SolidOptions& solidOptions() const { return solidOptions_; }

  /// Throws InputError if the mesh has no inside.
  const ClosedMesh& solid() const;
  /// Returns the solid without a warning about its repairs, or null if the mesh has no inside.
  const ClosedMesh* solidIfAny() const;

  /// Runs `work`, and gives any DomainError or MethodError from it its place in the file.
  template <class Work>
  auto located(const Work& work) const {
    try {
      return work();
    } catch (const DomainError& error) {
      const std::optional<size_t> face = error.element();
      throw InputError(face ? mesh_.locate(*face) : Location{mesh_.source}, error.what());
    } catch (const MethodError& error) {
      blame({mesh_.source}, error);
    }
  }
  /// Throws InputError at the face, for an error whose element is one of faces().triangles().
  [[noreturn]] void blameTriangle(const DomainError& error) const;

 private:
  const ClosedMesh& makeSolid() const;

  Mesh mesh_;
  std::shared_ptr<const Model> atRest_;
  std::shared_ptr<const PolygonFaces> faces_;
  Box3 bounds_;
  SolidOptions solidOptions_;
  std::shared_ptr<Warn> warn_;  ///< Shared with its poses, and empty once it is used.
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

/// A unit normal for each corner: the file's, or else that of computeNormals().
std::vector<Vec3> cornerNormals(const Model& model, const NormalOptions& options);

}  // namespace cevian
