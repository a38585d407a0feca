#include "renderer/engine/integrate/lighting.h"

namespace cevian {
namespace {

/// A shadow ray covers this share of the way, in case the light is set flush with a wall.
constexpr double kShadowReach = 1 - 1e-4;

/// The weight for multiple importance sampling, by the power heuristic (Veach and Guibas 1995). A
/// pdf of 0 marks a direction that only the technique in use can find.
double misWeight(double pdf, double otherPdf) {
  const double ratio = pdf > 0 ? otherPdf / pdf : 0;
  return 1 / (1 + ratio * ratio);
}

}  // namespace

void DirectLight::gather(PathVertices& vertices, Lanewise<Color>& light) {
  const int count = vertices.count;
  Color ambient;
  for (const auto& source : scene_.lights) ambient += source->ambient();
  forEachLane(count, [&, ambient](int i) { light.set(i, ambient * vertices.at[i].color); });
  for (const auto& source : scene_.lights) {
    if (!source->hasSamples()) continue;
    if (source->extent() != Light::Extent::kNone) vertices.draw(randoms_);
    reflect(*source, *vertices.bsdf, vertices, vertices.positions);
    const auto aim = [&](int i, Vec3 direction, double reach) {
      shadowRays_.set(i, {vertices.origins[i], direction, reach});
    };
    if (arrivals_[0].distance == HUGE_VAL) {
      forEachLane(count, [&](int i) { aim(i, directions_[i], HUGE_VAL); });
    } else {
      forEachLane(count, [&](int i) {
        const Vec3 offset =
            vertices.positions[i] - vertices.origins[i] + directions_[i] * arrivals_[i].distance;
        // A point behind the light gets no direction, and no light from its corners either.
        const double share = dot(directions_[i], directions_[i]) > 0 ? kShadowReach : 0;
        aim(i, normalized(offset), length(offset) * share);
      });
    }
    if (!vertices.triangles.empty()) reflectAtCorners(*source, vertices);
    addUnblocked(vertices, light);
  }
}

void DirectLight::reflect(const Light& source, const Bsdf& bsdf, const Surfaces& surfaces,
                          const Lanewise<Vec3>& positions) {
  source.sample(surfaces.count, positions, randoms_, directions_, arrivals_);
  bsdf.reflect(surfaces, directions_, reflections_);
  forEachLane(surfaces.count, [&](int i) {
    const auto [first, second] = reflections_[i];
    const Arrival arrival = arrivals_[i];
    const Response response = surfaces.responses[i];
    lit_.set(i, (first.value * misWeight(arrival.density, response.firstChance * first.pdf) +
                 second.value * misWeight(arrival.density, response.secondChance * second.pdf)) *
                    arrival.radiance);
  });
}

void DirectLight::reflectAtCorners(const Light& source, const PathVertices& vertices) {
  Surfaces corners = vertices;
  Lanewise<Vec3> positions;
  Lanewise<Color> lit[3];
  for (int corner = 0; corner < 3; ++corner) {
    for (int i = 0; i < vertices.count; ++i) {
      Incidence at = vertices.at[i];
      at.normal = vertices.triangles[i].corners[corner].normal;
      corners.at.set(i, at);
      positions.set(i, vertices.triangles[i].corners[corner].position);
    }
    vertices.bsdf->respond(corners);
    reflect(source, *vertices.bsdf, corners, positions);
    lit[corner] = lit_;
  }
  for (int i = 0; i < vertices.count; ++i)
    lit_.set(i, vertices.triangles[i].point.blend(lit[0][i], lit[1][i], lit[2][i]));
}

void DirectLight::addUnblocked(const PathVertices& from, Lanewise<Color>& light, bool areTraced) {
  forEachLane(from.count, [&](int i) {
    const Ray ray = shadowRays_[i];
    shadowRays_.set(i, {ray.origin, ray.direction, luminance(lit_[i]) > 0 ? ray.reach : 0});
  });
  if (!areTraced) scene_.geometry->endBlocked(from.count, shadowRays_);
  const bool isDiffuse = from.bsdf->lobes[0] == LobeKind::kDiffuse;
  for (int i = 0; i < from.count && !scene_.media.empty(); ++i) {
    if (!(shadowRays_[i].reach > 0)) continue;
    const double weight =
        maxComponent(from.throughputs[i]) * (isDiffuse ? maxComponent(from.at[i].color) : 1);
    lit_.set(i, lit_[i] * scene_.media.transmittance(shadowRays_[i], weight));
  }
  forEachLane(from.count,
              [&](int i) { light.set(i, light[i] + keptIf(shadowRays_[i].reach > 0, lit_[i])); });
}

void DirectLight::addNearby(const PathVertices& from, const Lanewise<Ray>& rays,
                            const Lanewise<double>& pdfs, Lanewise<Color>& light, bool areTraced) {
  for (const auto& source : scene_.lights) {
    if (source->extent() != Light::Extent::kAmongObjects) continue;
    source->along(from.count, rays, arrivals_);
    forEachLane(from.count, [&](int i) {
      const Arrival arrival = arrivals_[i];
      const Ray ray = rays[i];
      lit_.set(i, arrival.radiance * misWeight(pdfs[i], arrival.density));
      const double reach = arrival.distance * kShadowReach;
      shadowRays_.set(i, {ray.origin, ray.direction, reach < ray.reach ? reach : 0});
    });
    addUnblocked(from, light, areTraced);
  }
}

void DirectLight::addDistant(int count, const Lanewise<Ray>& rays, const Lanewise<double>& pdfs,
                             Lanewise<Color>& light) {
  for (const auto& source : scene_.lights) {
    if (source->extent() != Light::Extent::kPastObjects) continue;
    source->along(count, rays, arrivals_);
    forEachLane(count, [&](int i) {
      const Arrival arrival = arrivals_[i];
      light.set(i, light[i] + keptIf(rays[i].reach == HUGE_VAL,
                                     arrival.radiance * misWeight(pdfs[i], arrival.density)));
    });
  }
}

void DirectLight::findBackdrop(int count, const Lanewise<Ray>& rays, Lanewise<Color>& light) {
  const ImageSettings& image = scene_.image;
  const Color plain = image.isTransparent ? Color{} : image.background.value_or(Color{});
  forEachLane(count, [&, plain](int i) { light.set(i, plain); });
  for (const auto& source : scene_.lights) {
    if (image.isTransparent || image.background || !source->isSeenByCamera()) continue;
    source->along(count, rays, arrivals_);
    forEachLane(count, [&](int i) { light.set(i, light[i] + arrivals_[i].radiance); });
  }
}

}  // namespace cevian
