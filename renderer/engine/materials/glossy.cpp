// A GGX microfacet coat (Walter et al. 2007) over a diffuse base, or a rough metal.

#include "renderer/engine/materials/bsdf.h"
#include "renderer/io/mesh/mesh_finish.h"
#include "renderer/trace/ray.h"

namespace cevian {
namespace {

/// Schlick's approximation: how far the reflectance is from head on, towards a grazing angle.
double grazingShare(double cosine) {
  const double rest = 1 - cosine, squared = rest * rest;
  return squared * squared * rest;
}

double alphaOf(double roughness) {
  return std::max(roughness * roughness, 1e-3);
}

/// Smith's share of the facets that are seen from a direction is twice its cosine over this.
double masking(double alpha, double cosine) {
  return cosine + std::sqrt(mix(cosine * cosine, 1.0, alpha * alpha));
}

Lobe coatLobe(const Response& coat, Vec3 toViewer, Vec3 toLight) {
  const double viewCosine = dot(coat.normal, toViewer), lightCosine = dot(coat.normal, toLight);
  // The facet's normal is halfway between the two directions. Written through their cosines, no
  // root or division has to wait for another.
  const double between = 1 + dot(toViewer, toLight), sum = viewCosine + lightCosine;
  const double squared = coat.alpha * coat.alpha, spread = 2 * between + (squared - 1) * sum * sum;
  const double pdf =
      2 * squared * between * between / (kPi * spread * spread * masking(coat.alpha, viewCosine));
  const double seen = pdf * (2 * lightCosine / masking(coat.alpha, lightCosine));
  const bool isAbove = std::min(viewCosine, lightCosine) > 0;
  return {mix(coat.headOn, coat.grazing, grazingShare(std::sqrt(std::max(0.0, between / 2)))) *
              (isAbove ? seen : 0),
          isAbove ? pdf : 0};
}

/// Samples the facets that the viewer sees, as a spherical cap (Dupuy and Benyoub 2023).
Scatter scatterOffCoat(const Response& coat, Vec3 toViewer, Vec2 random) {
  const Frame frame = Frame::around(coat.normal);
  const Vec3 stretch = {coat.alpha, coat.alpha, 1},
             view = normalized(frame.toLocal(toViewer) * stretch);
  const Vec3 onCap = aroundZ((1 - random.x) * (1 + view.z) - view.z, random.y);
  const Vec3 direction =
      reflect(toViewer, frame.fromLocal(normalized((onCap + view) * stretch, {0, 0, 1})));
  const auto [value, pdf] = coatLobe(coat, toViewer, direction);
  return {direction, value * (pdf > 0 ? 1 / pdf : 0), pdf};
}

/// Sets the chances from how much light the coat reflects.
Response withChances(Response response, double coatAlbedo, double splits) {
  // Even a faint coat can mirror a bright light, so it is never left to a rare sample.
  constexpr double kLeastCoatAlbedo = 0.1;
  const double base = luminance(response.base), coat = std::max(kLeastCoatAlbedo, coatAlbedo);
  const double alone = coat / (coat + base);
  // A path that splits always follows a smooth coat, whose highlights light samples cannot find.
  // For a rough coat, a chance of twice its share of the reflected light adds hardly any noise.
  constexpr double kSmoothAlpha = 1.0 / 16, kRoughAlpha = 5.0 / 16, kLeastChance = 0.1;
  const double smoothness = (kRoughAlpha - response.alpha) * (1 / (kRoughAlpha - kSmoothAlpha));
  const double share = base > 0 ? coatAlbedo / (coatAlbedo + base) : 1;
  const double beside = std::min(1.0, std::max(kLeastChance, std::max(2 * share, smoothness)));
  response.firstChance = splits > 0 ? beside : alone;
  response.secondChance = splits > 0 ? 1 : 1 - alone;
  return response;
}

class Glossy : public Bsdf {
 public:
  Glossy() : Bsdf(LobeKind::kGlossy, LobeKind::kDiffuse) {}

  void respond(Surfaces& surfaces) const override {
    forEachLane(surfaces.count, [&](int i) {
      const Incidence at = surfaces.at[i];
      const Vec3 normal = at.visibleNormal();
      const double share = grazingShare(dot(normal, at.toViewer)), metallic = at.finish.metallic;
      const Response response = {
          .headOn = mix(grey(kCoatReflectance), at.color, metallic),
          .grazing = grey(1),
          .base = at.color * ((1 - metallic) * (1 - mix(kCoatReflectance, 1.0, share))),
          .normal = normal,
          .alpha = alphaOf(at.finish.roughness)};
      surfaces.responses.set(
          i, withChances(response, mix(luminance(response.headOn), 1.0, share), at.splits));
    });
  }

  void reflect(const Surfaces& surfaces, const Lanewise<Vec3>& toLight,
               Lanewise<Reflection>& out) const final {
    forEachLane(surfaces.count, [&](int i) {
      const Incidence at = surfaces.at[i];
      const Response response = surfaces.responses[i];
      const double pdf = cosineDensity(at.normal, toLight[i]);
      out.set(i, {coatLobe(response, at.toViewer, toLight[i]), {response.base * pdf, pdf}});
    });
  }

  void scatter(const Surfaces& surfaces, int lobe, const Lanewise<Vec2>& randoms,
               Lanewise<Scatter>& out) const final {
    if (lobe == 0) {
      return forEachLane(surfaces.count, [&](int i) {
        out.set(i, scatterOffCoat(surfaces.responses[i], surfaces.at[i].toViewer, randoms[i]));
      });
    }
    forEachLane(surfaces.count, [&](int i) {
      const Vec3 normal = surfaces.at[i].normal, direction = cosineDirection(normal, randoms[i]);
      out.set(i, {direction, surfaces.responses[i].base, cosineDensity(normal, direction)});
    });
  }
};

/// It scales the coat up by what its facets lose (Turquin 2019), and gives the base all that the
/// coat does not reflect. So a white surface loses no light, whatever its finish.
class MetalRough final : public Glossy {
 public:
  MetalRough() {
    // A Fibonacci lattice of so many points integrates to about 0.1%.
    constexpr int kPoints = 233, kStride = 144;
    for (int row = 0; row <= kSteps; ++row) {
      for (int column = 0; column <= kSteps; ++column) {
        const double cosine = std::max(1e-3, double(column * column) / (kSteps * kSteps));
        const Response coat = {.headOn = {1, 0, 0},
                               .grazing = {0, 1, 0},
                               .normal = {0, 0, 1},
                               .alpha = alphaOf(double(row) / kSteps)};
        for (int i = 0; i < kPoints; ++i) {
          const Vec2 random = Vec2{i + 0.5, i * kStride % kPoints + 0.5} / kPoints;
          const Color weight = scatterOffCoat(coat, aroundZ(cosine, 0), random).weight;
          albedos_[row][column] += Vec2{weight.x, weight.y} / kPoints;
        }
      }
    }
  }

  void respond(Surfaces& surfaces) const override {
    Lanewise<Vec2> albedos;
    forEachLane(surfaces.count, [&](int i) {
      const Incidence at = surfaces.at[i];
      const double cosine = std::max(0.0, dot(at.visibleNormal(), at.toViewer));
      albedos.set(i, Vec2{std::sqrt(cosine), at.finish.roughness} * kSteps);
    });
    for (int i = 0; i < surfaces.count; ++i) albedos.set(i, albedosAt(albedos[i]));
    forEachLane(surfaces.count, [&](int i) {
      const Incidence at = surfaces.at[i];
      const auto [ofHeadOn, ofGrazing] = albedos[i];
      const double lack = 1 / (ofHeadOn + ofGrazing) - 1, metallic = at.finish.metallic;
      const double plain = std::min(1.0, kCoatReflectance * at.finish.specular);
      // The clear coat and the metal are each scaled up by themselves, and mixed after that.
      const double ofPlain = (1 - metallic) * (1 + plain * lack);
      const Color ofMetal = (grey(1) + at.color * lack) * metallic;
      const Vec2 coat = Vec2{plain, std::min(1.0, at.finish.specular)} * ofPlain;
      const Response response = {.headOn = grey(coat.x) + at.color * ofMetal,
                                 .grazing = grey(coat.y) + ofMetal,
                                 .base = at.color * (1 - metallic - dot(coat, albedos[i])),
                                 .normal = at.visibleNormal(),
                                 .alpha = alphaOf(at.finish.roughness)};
      const double albedo = luminance(response.headOn * ofHeadOn + response.grazing * ofGrazing);
      surfaces.responses.set(i, withChances(response, albedo, at.splits));
    });
  }

 private:
  static constexpr int kSteps = 24;

  Vec2 albedosAt(Vec2 place) const {
    const int x = std::clamp(int(place.x), 0, kSteps - 1),
              y = std::clamp(int(place.y), 0, kSteps - 1);
    return mix(mix(albedos_[y][x], albedos_[y][x + 1], place.x - x),
               mix(albedos_[y + 1][x], albedos_[y + 1][x + 1], place.x - x), place.y - y);
  }

  /// By the roughness and the root of the viewer's cosine: the share of light that a coat reflects
  /// for each unit of its reflectance head on, and at a grazing angle.
  Vec2 albedos_[kSteps + 1][kSteps + 1];
};

}  // namespace

const Bsdf& glossyBsdf() {
  static const Glossy bsdf;
  return bsdf;
}

const Bsdf& metalRoughBsdf() {
  static const MetalRough bsdf;
  return bsdf;
}

}  // namespace cevian
