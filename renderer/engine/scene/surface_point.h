#pragma once

#include "renderer/core/color.h"
#include "renderer/trace/tracer.h"

namespace cevian {

struct Material;

/// Where a ray meets an object. Vectors are in world space unless named otherwise.
struct SurfacePoint {
  Hit hit;                      ///< Its normal is on the same side of the surface as `normal`.
  size_t object = 0;            ///< Iso-objects are numbered after the others.
  std::optional<uint32_t> cap;  ///< Which of the object's caps, if the point lies on one.
  const Material* material = nullptr;
  bool isSeenFromBehind = false;
  bool isGouraud = false;  ///< It is lit at the corners of its triangle.
  Vec3 normal;
  /// From the face to the smooth surface that its normals describe, on the viewer's side.
  Vec3 bulge;
  Vec3 objectPosition;
  Vec2 uv;
  Vec3 uGradient, vGradient;  ///< Only where the material has a bump.
  Color color;

  Vec3 towardsViewer(Vec3 anyNormal) const { return isSeenFromBehind ? -anyNormal : anyNormal; }
};

}  // namespace cevian
