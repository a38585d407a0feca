#pragma once

#include "interp/geometry/repair/twins.h"
#include "renderer/engine/scene/object.h"
#include "renderer/trace/tracer.h"

namespace cevian {

/// What shading needs to know of a shape's faces, found once, in the space that a transform leads
/// to.
struct Skin {
  Skin(const Shape& shape, const Transform& transform);

  /// Two faces that lie back to back would fight for each ray. So rays meet only the first, and
  /// this moves a hit on its back to the second. The hit's triangle is one of the model's.
  void turnToViewer(const Object& object, const Ray& ray, Hit& hit) const;

  std::vector<Vec3> cornerNormals;
  Twins twins;
  /// The model's triangles that rays can meet.
  std::vector<uint32_t> triangles;
  /// For each corner, how far its smoothly joined neighbours rise above its tangent plane.
  std::vector<double> hollowDepths;
  /// Faces whose triangles wind against their shading normals.
  std::vector<bool> isReversed;
  /// Flat faces with one normal and linear uv, such as the ground. Only a paint may need their
  /// corners' weights.
  std::vector<bool> isPlain;
};

}  // namespace cevian
