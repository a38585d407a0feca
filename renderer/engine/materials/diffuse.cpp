#include "renderer/engine/materials/bsdf.h"
#include "renderer/trace/ray.h"

namespace cevian {
namespace {

class Diffuse final : public Bsdf {
 public:
  bool spreadsLight() const override { return true; }

  bool isDiffuse() const override { return true; }

  Reflection reflection(const Incidence& at, Vec3 toLight) const override {
    const double pdf = std::max(0.0, dot(at.normal, toLight)) * (1 / kPi);
    return {Lobe{at.color * pdf, pdf}};
  }

  std::optional<Scatter> scatter(const Incidence& at, int /*lobe*/, Vec3 random) const override {
    const Vec3 direction = cosineDirection(at.normal, {random.x, random.y});
    return Scatter{Scatter::Kind::kDiffuse, direction, at.color,
                   dot(at.normal, direction) * (1 / kPi)};
  }
};

}  // namespace

std::unique_ptr<Bsdf> makeDiffuse() {
  return std::make_unique<Diffuse>();
}

}  // namespace cevian
