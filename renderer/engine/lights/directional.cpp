#include "renderer/engine/lights/light.h"
#include "renderer/trace/ray.h"

namespace cevian {
namespace {

class Directional final : public Light {
 public:
  Directional(Vec3 toLight, Color irradiance, double angle)
      : frame_(Frame::around(toLight)),
        leastCosine_(angle > 1e-3 ? std::cos(radians(angle) / 2) : 1),
        // A surface that faces the source sees it at a mean cosine halfway to the least.
        weight_(irradiance * (2 / (1 + leastCosine_))),
        pdf_(leastCosine_ < 1 ? 1 / (2 * kPi * (1 - leastCosine_)) : 0) {}

  std::optional<LightSample> sample(Vec3 /*position*/, Vec2 random) const override {
    if (!hasExtent()) return LightSample{frame_.normal, HUGE_VAL, weight_};
    const Vec3 local = aroundZ(mix(1.0, leastCosine_, random.x), random.y);
    return LightSample{frame_.fromLocal(local), HUGE_VAL, weight_, pdf_};
  }

  bool hasExtent() const override { return pdf_ > 0; }

  Arrival along(const Ray& ray) const override {
    if (ray.reach < HUGE_VAL || dot(ray.direction, frame_.normal) < leastCosine_) return {};
    return {weight_ * pdf_, pdf_};
  }

 private:
  Frame frame_;
  double leastCosine_;
  Color weight_;
  double pdf_;
};

}  // namespace

std::unique_ptr<Light> makeDirectionalLight(Vec3 toLight, Color irradiance, double angle) {
  return std::make_unique<Directional>(toLight, irradiance, angle);
}

}  // namespace cevian
