#include "renderer/engine/lights/light.h"

namespace cevian {
namespace {

/// A rectangle that shines from one side.
class AreaLight final : public Light {
 public:
  AreaLight(Vec3 center, Vec3 normal, Vec2 size, Color radiance)
      : center_(center), size_(size), radiance_(radiance) {
    const Vec3 level = normalized(cross({0, 1, 0}, normal), {1, 0, 0});
    frame_ = {level, cross(normal, level), normal};
  }

  std::optional<LightSample> sample(Vec3 position, Vec2 random) const override {
    const Vec3 onLight =
        frame_.fromLocal({(random.x - 0.5) * size_.x, (random.y - 0.5) * size_.y, 0});
    const Vec3 offset = center_ - position + onLight;
    const double height = -dot(offset, frame_.normal), distance = length(offset);
    if (!(height > 0 && distance > 0)) return std::nullopt;
    const double inverse = 1 / distance,
                 share = height * inverse * inverse * inverse * size_.x * size_.y;
    return LightSample{offset * inverse, distance, radiance_ * share, 1 / share};
  }

  bool hasExtent() const override { return true; }

  Arrival along(const Ray& ray) const override {
    const double cosine = -dot(ray.direction, frame_.normal);
    const Vec3 start = frame_.toLocal(ray.origin - center_);
    // The place in the light's plane, times the cosine. Nearly all rays miss, and this way they do
    // so by one branch, with no division.
    const Vec2 place = Vec2{start.x, start.y} * cosine + frame_.project(ray.direction) * start.z;
    if (!(std::min({size_.x * cosine - 2 * std::abs(place.x),
                    size_.y * cosine - 2 * std::abs(place.y), start.z}) > 0))
      return {};
    const double distance = start.z / cosine;
    // A light that is set flush with a wall is in front of it.
    if (!(distance < ray.reach * (1 + 1e-6))) return {};
    return {radiance_, distance * distance / (cosine * size_.x * size_.y), distance};
  }

 private:
  Vec3 center_;
  Frame frame_;
  Vec2 size_;
  Color radiance_;
};

}  // namespace

std::unique_ptr<Light> makeAreaLight(Vec3 center, Vec3 normal, Vec2 size, Color radiance) {
  return std::make_unique<AreaLight>(center, normal, size, radiance);
}

}  // namespace cevian
