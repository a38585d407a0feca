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
    const auto& [value, pdf] = reflection[lobe];
    sum += value * misWeight(sample.pdf, chances[lobe] * pdf);
  }
  return sum * sample.weight;
}

/// Gouraud shading lights the corners of a triangle, and blends the results.
Color blendCornerLight(const std::array<Geometry::Corner, 3>& corners, const PathVertex& vertex,
                       const Light& light, Vec2 random) {
  const SurfacePoint& point = *vertex.point;
  Color lit[3];
  for (int i = 0; i < 3; ++i) {
    const std::optional<LightSample> sample = light.sample(corners[i].position, random);
    if (!sample) continue;
    Incidence atCorner = vertex.at;
    atCorner.normal = corners[i].normal;
    lit[i] = weighLobes(point.material->bsdf->reflection(atCorner, sample->direction),
                        vertex.chances, *sample);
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
      sources_.push_back({light.get(), std::exchange(skipsAtEnd_, 0)});
    } else if (light->hasExtent()) {
      ++skipsAtEnd_;
    }
  }
}

void DirectLight::gather(std::span<PathVertex* const> vertices) {
  for (PathVertex* vertex : vertices) vertex->direct = ambient_ * vertex->at.color;
  for (const Source& source : sources_) {
    sample(source, vertices);
    addUnblocked();
  }
  for (const PathVertex* vertex : vertices) vertex->sampler->skip(skipsAtEnd_);
}

void DirectLight::sample(const Source& source, std::span<PathVertex* const> vertices) {
  const Light& light = *source.light;
  const size_t count = vertices.size();
  for (const PathVertex* vertex : vertices) vertex->sampler->skip(source.skips);
  const std::span<const Vec2> randoms = draws_.from(
      light.hasExtent() ? count : 0, [&](size_t i) -> Sampler& { return *vertices[i]->sampler; });
  const auto randomAt = [&](size_t i) { return randoms.empty() ? Vec2{} : randoms[i]; };
  samples_.resize(std::max(count, samples_.size()));
  for (size_t i = 0; i < count; ++i)
    samples_[i] = light.sample(vertices[i]->point->hit.position, randomAt(i));
  lit_.clear();
  shadowRays_.clear();
  for (size_t i = 0; i < count; ++i) {
    const std::optional<LightSample>& sample = samples_[i];
    if (!sample) continue;
    PathVertex& vertex = *vertices[i];
    const SurfacePoint& point = *vertex.point;
    const Color lit =
        point.isGouraud
            ? blendCornerLight(scene_.geometry->gouraudCorners(point), vertex, light, randomAt(i))
            : weighLobes(point.material->bsdf->reflection(vertex.at, sample->direction),
                         vertex.chances, *sample);
    if (!(maxComponent(lit) > 0)) continue;
    lit_.emplace_back(lit, &vertex);
    shadowRays_.push_back(shadowRay(vertex.origin, point.hit.position, *sample));
  }
}

void DirectLight::addUnblocked() {
  scene_.geometry->findBlocked(shadowRays_, isBlocked_);
  for (size_t i = 0; i < lit_.size(); ++i) {
    if (isBlocked_[i]) continue;
    auto& [light, vertex] = lit_[i];
    if (!scene_.media.empty()) {
      const bool isDiffuse = vertex->point->material->bsdf->isDiffuse();
      const double weight = vertex->weight * (isDiffuse ? maxComponent(vertex->at.color) : 1);
      light = light * scene_.media.transmittance(shadowRays_[i], weight);
    }
    vertex->direct += light;
  }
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
