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

  void sample(int count, const Lanewise<Vec3>& /*positions*/, const Lanewise<Vec2>& randoms,
              Lanewise<Vec3>& directions, Lanewise<Arrival>& out) const override {
    forEachLane(count, [&](int i) {
      directions.set(i, frame_.fromLocal(onCap(1 - leastCosine_, randoms[i])));
      out.set(i, {weight_, pdf_});
    });
  }

  Extent extent() const override { return pdf_ > 0 ? Extent::kPastObjects : Extent::kNone; }

  void along(int count, const Lanewise<Ray>& rays, Lanewise<Arrival>& out) const override {
    forEachLane(count, [&](int i) {
      const double pdf = pdf_;
      out.set(i, {weight_ * (dot(rays[i].direction, frame_.normal) < leastCosine_ ? 0 : pdf), pdf});
    });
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
