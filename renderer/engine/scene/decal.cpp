#include "renderer/engine/scene/paint.h"

namespace cevian {

Decal::Decal(const CurvesFields& fields, const Palette& palette, const Placement& placement)
    : field_(fields.data),
      heights_(fields.heights),
      palette_(palette.fittedTo(field_->channels(), field_->domain().range(0))),
      placement_(placement) {}

Vec2 Decal::placeOf(const SurfacePoint& point) const {
  const Vec2 size = placement_.bounds.size();
  return placement_.bounds.low + Vec2{point.uv.x * size.x, point.uv.y * size.y};
}

std::vector<SurfacePoint*> Decal::covered(std::span<SurfacePoint* const> points) const {
  std::vector<SurfacePoint*> inside;
  for (SurfacePoint* point : points) {
    if (!placement_.outside || field_->domain().cover().contains(placeOf(*point)))
      inside.push_back(point);
  }
  return inside;
}

void Decal::paintBatch(std::span<SurfacePoint* const> points) const {
  for (SurfacePoint* point : points) point->color = placement_.outside.value_or(Color{});
  const std::vector<SurfacePoint*> inside = covered(points);
  if (inside.empty()) return;
  Table places(0, 2);
  for (const SurfacePoint* point : inside) places.append({placeOf(*point).x, placeOf(*point).y});
  const Table values = field_->evaluate(places);
  for (size_t i = 0; i < inside.size(); ++i) inside[i]->color = palette_.colorOf(values.row(i));
}

void Decal::bumpBatch(std::span<SurfacePoint* const> points, double height) const {
  const std::vector<SurfacePoint*> inside = covered(points);
  if (inside.empty()) return;
  // One batch has one polygon, so differences within it are free of its error.
  const double step = 1e-6 * field_->domain().cover().bounds().diagonal();
  Table places(0, 2);
  for (const SurfacePoint* point : inside) {
    for (const Vec2 offset : {Vec2{}, {step, 0}, {0, step}}) {
      const Vec2 place = placeOf(*point) + offset;
      places.append({place.x, place.y});
    }
  }
  const Table values = heights_->evaluate(places, /*isSmooth=*/true);
  const Vec2 size = placement_.bounds.size(), stretch = size * (height / step);
  for (size_t i = 0; i < inside.size(); ++i) {
    SurfacePoint& point = *inside[i];
    Vec3 slope = point.uGradient * ((values(3 * i + 1, 0) - values(3 * i, 0)) * stretch.x) +
                 point.vGradient * ((values(3 * i + 2, 0) - values(3 * i, 0)) * stretch.y);
    const double density =
        length(cross(point.uGradient, point.vGradient)) * std::abs(size.x * size.y);
    if (heights_->domain().isInflated() && density > 0) slope = slope / std::sqrt(density);
    point.normal = normalized(point.normal * (1 + dot(slope, point.normal)) - slope, point.normal);
  }
}

}  // namespace cevian
