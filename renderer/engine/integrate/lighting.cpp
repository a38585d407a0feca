#include "renderer/engine/integrate/lighting.h"

namespace cevian {
namespace {

/// The weight for multiple importance sampling, by the power heuristic (Veach and Guibas 1995). A
/// pdf of 0 marks a direction that only the technique in use can find.
double misWeight(double pdf, double otherPdf) {
  if (pdf == 0 || otherPdf == 0) return 1;
  const double ratio = otherPdf / pdf;
  return 1 / (1 + ratio * ratio);
}

/// Returns the light that a sample adds, with each lobe's part times its MIS weight.
Color weighLobes(const Reflection& reflection, const LobeChances& chances,
                 const LightSample& sample) {
  Color sum;
  for (int lobe = 0; lobe < kMostLobes; ++lobe) {
    const auto& [value, pdf] = reflection.lobes[lobe];
    sum += value * misWeight(sample.pdf, chances[lobe] * pdf);
  }
  return sum * sample.weight;
}

/// Gouraud shading lights the corners of a triangle, and blends the results.
Color blendCornerLight(const std::array<Geometry::Corner, 3>& corners, const SurfacePoint& point,
                       const Incidence& at, const LobeChances& chances, const Light& light,
                       Vec2 random) {
  Color lit[3];
  for (int i = 0; i < 3; ++i) {
    const std::optional<LightSample> sample = light.sample(corners[i].position, random);
    if (!sample) continue;
    Incidence atCorner = at;
    atCorner.normal = corners[i].normal;
    lit[i] =
        weighLobes(point.material->bsdf->reflection(atCorner, sample->direction), chances, *sample);
  }
  return point.hit.point.blend(lit[0], lit[1], lit[2]);
}

Ray shadowRay(Vec3 origin, Vec3 position, const LightSample& sample) {
  if (sample.distance == HUGE_VAL) return {origin, sample.direction};
  const Vec3 offset = position - origin + sample.direction * sample.distance;
  // It stops short, in case the light is set flush with a wall.
  return {origin, normalized(offset, sample.direction), length(offset) * (1 - 1e-4)};
}

}  // namespace

DirectLight::DirectLight(const Scene& scene) : scene_(scene) {
  for (const auto& light : scene.lights) {
    ambient_ += light->ambient();
    if (light->hasSamples()) {
      shadows_.push_back({light.get(), light->hasExtent(), std::exchange(skipsAtEnd_, 0)});
    } else if (light->hasExtent()) {
      ++skipsAtEnd_;
    }
  }
}

void DirectLight::add(const SurfacePoint& point, const Incidence& at, const LobeChances& chances,
                      Vec3 origin, double weight, Sampler& sampler) {
  const auto corners = scene_.geometry->gouraudCorners(point);
  sums_.push_back(ambient_ * at.color);
  weights_.push_back(point.material->bsdf->isDiffuse() ? weight * maxComponent(at.color) : weight);
  for (Shadows& shadows : shadows_) {
    const Light* light = shadows.source;
    sampler.skip(shadows.skips);
    const Vec2 random = shadows.hasExtent ? sampler.next() : Vec2{};
    const std::optional<LightSample> sample = light->sample(point.hit.position, random);
    if (!sample) continue;
    const Color lit = corners ? blendCornerLight(*corners, point, at, chances, *light, random)
                              : weighLobes(point.material->bsdf->reflection(at, sample->direction),
                                           chances, *sample);
    if (!(maxComponent(lit) > 0)) continue;
    shadows.rays.push_back(shadowRay(origin, point.hit.position, *sample));
    shadows.light.emplace_back(lit, sums_.size() - 1);
  }
  sampler.skip(skipsAtEnd_);
}

std::span<const Color> DirectLight::resolve() {
  for (auto& [source, hasExtent, skips, rays, light] : shadows_) {
    scene_.geometry->findBlocked(rays, isBlocked_);
    for (size_t i = 0; i < rays.size(); ++i) {
      if (!isBlocked_[i])
        sums_[light[i].second] +=
            light[i].first * scene_.media.transmittance(rays[i], weights_[light[i].second]);
    }
    rays.clear();
    light.clear();
  }
  return sums_;
}

Color lightAlong(const Scene& scene, const Ray& ray, double pdf, Color transmittance) {
  Color sum;
  for (const auto& light : scene.lights) {
    if (!light->hasExtent()) continue;
    const Arrival arrival = light->along(ray);
    if (arrival.radiance == Color{}) continue;
    const Color arriving =
        arrival.distance < ray.reach
            ? scene.media.transmittance({ray.origin, ray.direction, arrival.distance}, 1)
            : transmittance;
    sum += arrival.radiance * arriving * misWeight(pdf, arrival.pdf);
  }
  return sum;
}

Color backdrop(const Scene& scene, const Ray& ray) {
  if (scene.image.isTransparent) return {};
  if (scene.image.background) return *scene.image.background;
  Color sum;
  for (const auto& light : scene.lights) {
    if (light->isSeenByCamera()) sum += light->along(ray).radiance;
  }
  return sum;
}

}  // namespace cevian
