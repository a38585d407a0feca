#include "renderer/engine/materials/bsdf.h"

namespace cevian {

Vec3 Incidence::mirrorDirection() const {
  const Vec3 ideal = reflect(toViewer, visibleNormal());
  const double least = std::min(0.01, dot(toViewer, faceNormal));
  return normalized(ideal + faceNormal * std::max(0.0, least - dot(ideal, faceNormal)), faceNormal);
}

}  // namespace cevian
