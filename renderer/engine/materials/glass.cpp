#include "renderer/engine/materials/bsdf.h"

namespace cevian {
namespace {

/// The cosines of a ray to the normal, before and after it is refracted.
struct Refraction {
  explicit Refraction(const Incidence& at)
      : normal(at.visibleNormal()),
        ratio(1 / at.finish.index),
        near(dot(normal, at.toViewer)),
        far(std::sqrt(std::max(0.0, 1 - ratio * ratio * (1 - near * near)))) {}

  Vec3 normal;
  double ratio, near, far;
};

/// A path never splits at glass, as its branches would double at each surface.
class Glass final : public Bsdf {
 public:
  Glass() : Bsdf(LobeKind::kMirror, LobeKind::kRefraction) {}

  void respond(Surfaces& surfaces) const override {
    forEachLane(surfaces.count, [&](int i) {
      const auto [normal, ratio, near, far] = Refraction(surfaces.at[i]);
      // Fresnel's equations; both amplitudes are 1 where the reflection is total.
      const double across = (ratio * near - far) / (ratio * near + far);
      const double along = (near - ratio * far) / (near + ratio * far);
      const double reflected = std::min(1.0, (across * across + along * along) / 2);
      surfaces.responses.set(i, {reflected, 1 - reflected});
    });
  }

  void scatter(const Surfaces& surfaces, int lobe, const Lanewise<Vec2>& /*randoms*/,
               Lanewise<Scatter>& out) const override {
    if (lobe == 0) {
      return forEachLane(surfaces.count, [&](int i) {
        out.set(i, {surfaces.at[i].mirrorDirection(), grey(surfaces.responses[i].firstChance)});
      });
    }
    forEachLane(surfaces.count, [&](int i) {
      const Incidence at = surfaces.at[i];
      const auto [normal, ratio, near, far] = Refraction(at);
      const Vec3 ideal = normal * (ratio * near - far) - at.toViewer * ratio;
      // The shading normal must not keep it on the viewer's side of the face.
      const double excess = std::max(0.0, dot(ideal, at.faceNormal) + 1e-3);
      out.set(i, {normalized(ideal - at.faceNormal * excess),
                  at.color * surfaces.responses[i].secondChance});
    });
  }
};

}  // namespace

const Bsdf& glassBsdf() {
  static const Glass bsdf;
  return bsdf;
}

}  // namespace cevian
