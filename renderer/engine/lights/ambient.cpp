#include "renderer/engine/lights/light.h"

namespace cevian {
namespace {

class Ambient final : public Light {
 public:
  explicit Ambient(Color radiance) : radiance_(radiance) {}
  bool hasSamples() const override { return false; }
  Color ambient() const override { return radiance_; }

 private:
  Color radiance_;
};

}  // namespace

std::unique_ptr<Light> makeAmbientLight(Color radiance) {
  return std::make_unique<Ambient>(radiance);
}

}  // namespace cevian
