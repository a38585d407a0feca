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

  void sample(int count, const Lanewise<Vec3>& positions, const Lanewise<Vec2>& randoms,
              Lanewise<Vec3>& directions, Lanewise<Arrival>& out) const override {
    forEachLane(count, [&](int i) {
      const Vec2 place = randoms[i] - Vec2{0.5, 0.5};
      const Vec3 offset =
          center_ - positions[i] + frame_.fromLocal({place.x * size_.x, place.y * size_.y, 0});
      const double height = -dot(offset, frame_.normal), distance = length(offset);
      const double inverse = height > 0 ? 1 / distance : 0,
                   share = height * inverse * inverse * inverse * size_.x * size_.y;
      directions.set(i, offset * inverse);
      out.set(i, {radiance_ * share, share > 0 ? 1 / share : 0, distance});
    });
  }

  Extent extent() const override { return Extent::kAmongObjects; }

  void along(int count, const Lanewise<Ray>& rays, Lanewise<Arrival>& out) const override {
    forEachLane(count, [&](int i) {
      const Ray ray = rays[i];
      const Vec3 start = frame_.toLocal(ray.origin - center_);
      const double cosine = -dot(ray.direction, frame_.normal), distance = start.z / cosine;
      const Vec2 place = Vec2{start.x, start.y} + frame_.project(ray.direction) * distance;
      const Vec2 room = size_ - max(place, place * -1) * 2;
      const bool isMet = std::min(std::min(cosine, start.z), std::min(room.x, room.y)) > 0;
      out.set(i, {radiance_ * (isMet ? 1 : 0),
                  isMet ? distance * distance / (cosine * size_.x * size_.y) : 0, distance});
    });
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
