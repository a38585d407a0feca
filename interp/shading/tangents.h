#pragma once

#include <vector>

#include "interp/geometry/polygon_faces.h"

namespace cevian {

struct TangentCorner {
  Vec3 position, normal;
  Vec2 uv;  ///< As in OBJ, v runs upwards.
  /// An engine treats each mesh by itself, so corners with different numbers share no tangent.
  uint32_t mesh = 0;
};

/// The bitangent is sign * cross(normal, direction).
struct Tangent {
  Vec3 direction;
  double sign = 1;
};

/// A unit tangent for each corner of some triangles, by the rules of MikkTSpace (Mikkelsen 2008),
/// which glTF names and engines compute. Where the uv give no direction, MikkTSpace takes the x
/// axis, and we take one across the normal, as glTF demands.
std::vector<Tangent> computeTangents(std::span<const TangentCorner> corners);

}  // namespace cevian
