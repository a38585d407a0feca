// A GGX microfacet coat (Walter et al. 2007) over a diffuse base, or a rough metal.

#include "renderer/engine/materials/bsdf.h"
#include "renderer/trace/ray.h"

namespace cevian {
namespace {

constexpr double kCoatReflectance = 0.04;

/// Schlick's approximation.
Color fresnel(Color headOn, double cosine) {
  const double rest = 1 - cosine, squared = rest * rest;
  return mix(headOn, grey(1), squared * squared * rest);
}

class Glossy final : public Bsdf {
 public:
  Glossy(double roughness, double metallic)
      : alpha_(std::max(roughness * roughness, 1e-3)), metallic_(metallic) {}

  bool spreadsLight() const override { return true; }

  Reflection reflection(const Incidence& at, Vec3 toLight) const override {
    return {coatLobe(at, toLight), baseLobe(at, toLight)};
  }

  LobeChances lobeChances(const Incidence& at) const override {
    // Even a faint coat can mirror a bright light, so it is never left to a rare sample.
    constexpr double kLeastCoatShare = 0.1;
    const double viewCosine = dot(at.visibleNormal(), at.toViewer);
    const double coat = std::max(kLeastCoatShare, luminance(fresnel(headOn(at), viewCosine)));
    const double base = luminance(baseColor(at, viewCosine));
    return {coat / (coat + base), base / (coat + base)};
  }

  std::optional<Scatter> scatter(const Incidence& at, int lobe, Vec3 random) const override {
    const Frame frame = Frame::around(at.visibleNormal());
    const bool isCoat = lobe == 0;
    const Vec2 pair = {random.x, random.y};
    const Vec3 direction =
        isCoat
            ? reflect(at.toViewer, frame.fromLocal(visibleFacet(frame.toLocal(at.toViewer), pair)))
            : cosineDirection(at.normal, pair);
    const auto [value, pdf] = isCoat ? coatLobe(at, direction) : baseLobe(at, direction);
    if (!(pdf > 0)) return std::nullopt;
    return Scatter{isCoat ? Scatter::Kind::kGlossy : Scatter::Kind::kDiffuse, direction,
                   value * (1 / pdf), pdf};
  }

 private:
  Color headOn(const Incidence& at) const {
    return mix(grey(kCoatReflectance), at.color, metallic_);
  }

  /// What the coat lets through to the base.
  Color baseColor(const Incidence& at, double viewCosine) const {
    return at.color * ((1 - metallic_) * (1 - fresnel(grey(kCoatReflectance), viewCosine).x));
  }

  /// Smith's share of the facets that are seen from a direction is twice its cosine over this.
  double masking(double cosine) const {
    return cosine + std::sqrt(mix(cosine * cosine, 1.0, alpha_ * alpha_));
  }

  /// Samples the facets that the viewer sees, as a spherical cap (Dupuy and Benyoub 2023).
  Vec3 visibleFacet(Vec3 toViewer, Vec2 random) const {
    const Vec3 stretch = {alpha_, alpha_, 1}, view = normalized(toViewer * stretch);
    const Vec3 onCap = aroundZ((1 - random.x) * (1 + view.z) - view.z, random.y);
    return normalized((onCap + view) * stretch, {0, 0, 1});
  }

  Lobe baseLobe(const Incidence& at, Vec3 toLight) const {
    const double lambert = std::max(0.0, dot(at.normal, toLight)) * (1 / kPi);
    return {baseColor(at, dot(at.visibleNormal(), at.toViewer)) * lambert, lambert};
  }

  Lobe coatLobe(const Incidence& at, Vec3 toLight) const {
    const Vec3 normal = at.visibleNormal();
    const double viewCosine = dot(normal, at.toViewer), lightCosine = dot(normal, toLight);
    if (viewCosine <= 0 || lightCosine <= 0) return {};

    // The facet's normal is halfway between the two directions. Written through their cosines, no
    // root or division has to wait for another.
    const double between = 1 + dot(at.toViewer, toLight), sum = viewCosine + lightCosine;
    const double scaledSpread = 2 * between + (alpha_ * alpha_ - 1) * sum * sum;
    const double pdf = 2 * alpha_ * alpha_ * between * between /
                       (kPi * scaledSpread * scaledSpread * masking(viewCosine));
    const Color value = fresnel(headOn(at), std::sqrt(between / 2)) *
                        (pdf * (2 * lightCosine / masking(lightCosine)));
    return {value, pdf};
  }

  double alpha_, metallic_;
};

}  // namespace

std::unique_ptr<Bsdf> makeGlossy(double roughness, double metallic) {
  return std::make_unique<Glossy>(roughness, metallic);
}

}  // namespace cevian
