#include "renderer/engine/materials/bsdf.h"

namespace cevian {
namespace {

class Mirror final : public Bsdf {
 public:
  Mirror() : Bsdf(LobeKind::kMirror) {}

  void scatter(const Surfaces& surfaces, int /*lobe*/, const Lanewise<Vec2>& /*randoms*/,
               Lanewise<Scatter>& out) const override {
    forEachLane(surfaces.count, [&](int i) {
      const Incidence at = surfaces.at[i];
      out.set(i, {at.mirrorDirection(), at.color});
    });
  }
};

}  // namespace

const Bsdf& mirrorBsdf() {
  static const Mirror bsdf;
  return bsdf;
}

}  // namespace cevian
