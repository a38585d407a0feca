// A GGX microfacet coat (Walter et al. 2007) over a diffuse base, or a rough metal.

#include "renderer/materials/material.h"
#include "renderer/trace/directions.h"

namespace cevian {
namespace {

constexpr double kCoatReflectance = 0.04;

/// Schlick's approximation.
Color fresnel(Color headOn, double cosine) {
  const double rest = 1 - cosine, squared = rest * rest;
  return mix(headOn, grey(1), squared * squared * rest);
}

class Glossy final : public Material {
 public:
  Glossy(double roughness, double metallic)
      : alpha_(std::max(roughness * roughness, 1e-3)), metallic_(metallic) {}

  bool spreadsLight() const override { return true; }

  Reflection reflection(const Incidence& at, Vec3 toLight) const override {
    const Lobes lobes = lobesFor(at, toLight);
    return {lobes.coat.value + lobes.base.value, lobes.coat.density + lobes.base.density};
  }

  std::optional<Scatter> scatter(const Incidence& at, Vec3 random) const override {
    const Frame frame = Frame::around(at.visibleNormal());
    const bool isCoat = random.z < coatChance(at, dot(frame.normal, at.toViewer));
    const Vec2 pair = {random.x, random.y};
    const Vec3 direction =
        isCoat
            ? reflect(at.toViewer, frame.fromLocal(visibleFacet(frame.toLocal(at.toViewer), pair)))
            : cosineDirection(at.normal, pair);
    const Lobes lobes = lobesFor(at, direction);
    const Reflection& chosen = isCoat ? lobes.coat : lobes.base;
    if (!(chosen.density > 0)) return std::nullopt;
    return Scatter{isCoat ? Scatter::Kind::kGlossy : Scatter::Kind::kDiffuse, direction,
                   chosen.value / chosen.density, lobes.coat.density + lobes.base.density};
  }

 private:
  struct Lobes {
    Reflection coat, base;
  };

  Color headOn(const Incidence& at) const {
    return mix(grey(kCoatReflectance), at.color, metallic_);
  }

  /// What the coat lets through to the base.
  Color baseColor(const Incidence& at, double viewCosine) const {
    return at.color * ((1 - metallic_) * (1 - fresnel(grey(kCoatReflectance), viewCosine).x));
  }

  double coatChance(const Incidence& at, double viewCosine) const {
    const double coat = std::max(0.1, luminance(fresnel(headOn(at), viewCosine)));
    return coat / (coat + luminance(baseColor(at, viewCosine)));
  }

  /// Smith's share of the facets that are seen from a direction.
  double unmasked(double cosine) const {
    return 2 * cosine / (cosine + std::sqrt(mix(cosine * cosine, 1.0, alpha_ * alpha_)));
  }

  /// Samples the facets that the viewer sees, as a spherical cap (Dupuy and Benyoub 2023).
  Vec3 visibleFacet(Vec3 toViewer, Vec2 random) const {
    const Vec3 stretch = {alpha_, alpha_, 1}, view = normalized(toViewer * stretch);
    const Vec3 onCap = aroundZ((1 - random.x) * (1 + view.z) - view.z, random.y);
    return normalized((onCap + view) * stretch, {0, 0, 1});
  }

  Lobes lobesFor(const Incidence& at, Vec3 toLight) const {
    const Vec3 normal = at.visibleNormal();
    const double viewCosine = dot(normal, at.toViewer), lightCosine = dot(normal, toLight);
    const double chance = coatChance(at, viewCosine);
    const double lambert = std::max(0.0, dot(at.normal, toLight)) / kPi;
    const Reflection base = {baseColor(at, viewCosine) * lambert, (1 - chance) * lambert};
    if (viewCosine <= 0 || lightCosine <= 0) return {{}, base};

    const Vec3 facet = normalized(at.toViewer + toLight);
    const double tilt = dot(facet, normal), spread = mix(1.0, alpha_ * alpha_, tilt * tilt);
    const double density =
        alpha_ * alpha_ / (kPi * spread * spread) * unmasked(viewCosine) / (4 * viewCosine);
    const Color value =
        fresnel(headOn(at), dot(facet, toLight)) * (density * unmasked(lightCosine));
    return {{value, chance * density}, base};
  }

  double alpha_, metallic_;
};

}  // namespace

MaterialType glossyType() {
  return {
      "glossy", {"roughness", "metallic"}, [](const YamlNode& node) -> std::unique_ptr<Material> {
        return std::make_unique<Glossy>(node.numberOr("roughness", 0.3, kFraction),
                                        node.numberOr("metallic", 0, kFraction));
      }};
}

}  // namespace cevian
