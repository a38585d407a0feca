#pragma once

#include <functional>
#include <optional>

#include "interp/geometry/polygon_faces.h"

namespace cevian {

class ClosedMesh;

struct NormalOptions {
  /// Ignore the file's normals and smoothing groups.
  bool recompute = false;
  /// In degrees: faces whose normals differ by more meet in a crease. By default 60, except within
  /// a smoothing group, which has no creases.
  std::optional<double> creaseAngle;
  bool isFlat = false;  ///< Each corner gets its face's.
  /// Faces count by their areas too, so that a narrow bevel does not tilt a large face beside it.
  bool isWeighted = false;

  bool operator==(const NormalOptions&) const = default;
};

struct ShadedMesh {
  static constexpr uint32_t kNoGroup = UINT32_MAX;

  std::span<const Vec3> positions;
  const PolygonFaces& faces;
  /// Gives the mesh's solid, or null if it has none. Few meshes need it.
  std::function<const ClosedMesh*()> solid;
  /// For each face, if there are any. Group 0 is flat.
  std::vector<uint32_t> smoothingGroups = {};
};

/// A unit normal for each corner: the mean, weighted by angle, of the faces that join smoothly at
/// its vertex. It is zero where these faces have no area.
std::vector<Vec3> computeNormals(const ShadedMesh& mesh, const NormalOptions& options);

}  // namespace cevian
