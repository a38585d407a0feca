#pragma once

#include "renderer/scene/object.h"

namespace cevian {

/// What shading needs to know of an object's faces, found once.
struct Skin {
  explicit Skin(const Object& object);

  /// Those of the model that the cut leaves.
  std::vector<uint32_t> triangles;
  /// For each corner, how far its smoothly joined neighbours rise above its tangent plane.
  std::vector<double> hollowDepths;
  /// Faces whose triangles wind against their shading normals in world space.
  std::vector<bool> isReversed;
  /// Polygons that look the same whatever their corners' weights.
  std::vector<bool> isPlain;
  double size;
};

}  // namespace cevian
