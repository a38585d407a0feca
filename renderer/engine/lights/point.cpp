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

std::unique_ptr<Light> readPointLight(const YamlNode& node, Color strength, Assets& /*assets*/) {
  return std::make_unique<PointLight>(node.require("position").vec3(), strength);
}

}  // namespace

LightType pointType() {
  return {"point", {"position"}, readPointLight};
}

}  // namespace cevian
