#include "renderer/engine/lights/light.h"

namespace cevian {
namespace {

/// A gradient is so smooth that sampling the BSDF serves it best, so it has no samples of its own.
class Gradient final : public Light {
 public:
  Gradient(Color ground, Color sky) : ground_(ground), sky_(sky) {}

  bool hasSamples() const override { return false; }
  Extent extent() const override { return Extent::kPastObjects; }
  bool isSeenByCamera() const override { return true; }

  void along(int count, const Lanewise<Ray>& rays, Lanewise<Arrival>& out) const override {
    forEachLane(count,
                [&](int i) { out.set(i, {mix(ground_, sky_, (rays[i].direction.y + 1) / 2)}); });
  }

 private:
  Color ground_, sky_;
};

}  // namespace

std::unique_ptr<Light> makeGradientLight(Color ground, Color sky) {
  return std::make_unique<Gradient>(ground, sky);
}

}  // namespace cevian
