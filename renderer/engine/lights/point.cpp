#include "renderer/engine/lights/light.h"

namespace cevian {
namespace {

class PointLight final : public Light {
 public:
  PointLight(Vec3 position, Color intensity) : position_(position), intensity_(intensity) {}

  std::optional<LightSample> sample(Vec3 position, Vec2 /*random*/) const override {
    const double distance = length(position_ - position);
    if (distance == 0) return std::nullopt;
    return LightSample{(position_ - position) / distance, distance,
                       intensity_ / (distance * distance)};
  }

 private:
  Vec3 position_;
  Color intensity_;
};

}  // namespace

std::unique_ptr<Light> makePointLight(Vec3 position, Color intensity) {
  return std::make_unique<PointLight>(position, intensity);
}

}  // namespace cevian
