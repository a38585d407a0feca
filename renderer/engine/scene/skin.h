#pragma once

#include "interp/geometry/repair/twins.h"
#include "renderer/engine/scene/object.h"
#include "renderer/trace/tracer.h"

namespace cevian {

/// What shading needs to know of an object's faces, found once.
struct Skin {
  explicit Skin(const Object& object);

  /// Two faces that lie back to back would fight for each ray. So rays meet only the first, and
  /// this moves a hit on its back to the second. The hit's triangle is one of the model's.
  void turnToViewer(const Object& object, const Ray& ray, Hit& hit) const;

  Twins twins;
  /// The model's triangles that rays can meet.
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
