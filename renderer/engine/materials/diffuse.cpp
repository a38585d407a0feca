#include "renderer/engine/materials/bsdf.h"
#include "renderer/trace/ray.h"

namespace cevian {
namespace {

class Diffuse final : public Bsdf {
 public:
  Diffuse() : Bsdf(LobeKind::kDiffuse) {}

  void reflect(const Surfaces& surfaces, const Lanewise<Vec3>& toLight,
               Lanewise<Reflection>& out) const override {
    forEachLane(surfaces.count, [&](int i) {
      const Incidence at = surfaces.at[i];
      const double pdf = cosineDensity(at.normal, toLight[i]);
      out.set(i, {{at.color * pdf, pdf}});
    });
  }

  void scatter(const Surfaces& surfaces, int /*lobe*/, const Lanewise<Vec2>& randoms,
               Lanewise<Scatter>& out) const override {
    forEachLane(surfaces.count, [&](int i) {
      const Incidence at = surfaces.at[i];
      const Vec3 direction = cosineDirection(at.normal, randoms[i]);
      out.set(i, {direction, at.color, cosineDensity(at.normal, direction)});
    });
  }
};

}  // namespace

const Bsdf& diffuseBsdf() {
  static const Diffuse bsdf;
  return bsdf;
}

}  // namespace cevian
