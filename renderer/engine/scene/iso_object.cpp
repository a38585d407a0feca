#include "renderer/engine/scene/iso_object.h"

namespace cevian {

std::optional<Hit> IsoObject::firstHit(const Ray& ray, size_t set) const {
  const auto [local, stretch] = placement.localize(ray);
  const std::optional<IsoSurface::Crossing> crossing = surface->firstCrossing(local);
  if (!crossing) return std::nullopt;
  const double distance = crossing->distance / stretch;
  const Vec3 normal = placement.toWorld.ofNormal(crossing->normal);
  return Hit{set,
             {uint32_t(crossing->level)},
             distance,
             ray.at(distance),
             normalized(normal),
             crossing->clearance / length(normal)};
}

void IsoObject::describe(SurfacePoint& point, const Ray& ray) const {
  point.normal = point.hit.normal;
  point.isSeenFromBehind = dot(point.normal, ray.direction) > 0;
  point.objectPosition = placement.toLocal.ofPoint(point.hit.position);
  point.color = point.material->paint->colorAt(point, {});
}

}  // namespace cevian
