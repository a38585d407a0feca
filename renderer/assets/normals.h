#pragma once

#include <optional>
#include <vector>

#include "renderer/assets/model.h"

namespace cevian {

struct NormalOptions {
  /// Ignore the file's normals and smoothing groups.
  bool recompute = false;
  /// In degrees: faces whose normals differ by more meet in a crease. By default 60, except within
  /// a smoothing group, which has no creases.
  std::optional<double> creaseAngle;
  bool isFlat = false;  ///< Each corner gets its face's.

  bool operator==(const NormalOptions&) const = default;
};

/// A unit normal for each corner: the file's, or else the mean, weighted by angle, of the faces
/// that join smoothly at its vertex. Zero where these faces have no area.
std::vector<Vec3> cornerNormals(const Model& model, const NormalOptions& options);

}  // namespace cevian
