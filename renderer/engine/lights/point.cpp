#include "renderer/engine/lights/light.h"

namespace cevian {
namespace {

class PointLight final : public Light {
 public:
  PointLight(Vec3 position, Color intensity) : position_(position), intensity_(intensity) {}

  void sample(int count, const Lanewise<Vec3>& positions, const Lanewise<Vec2>& /*randoms*/,
              Lanewise<Vec3>& directions, Lanewise<Arrival>& out) const override {
    forEachLane(count, [&](int i) {
      const Vec3 offset = position_ - positions[i];
      const double distance = length(offset), inverse = distance > 0 ? 1 / distance : 0;
      directions.set(i, offset * inverse);
      out.set(i, {intensity_ * (inverse * inverse), 0, distance});
    });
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
