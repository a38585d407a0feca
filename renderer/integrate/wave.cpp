#include "renderer/integrate/wave.h"

#include "renderer/integrate/lighting.h"

namespace cevian {
namespace {

constexpr int kBouncesBeforeRoulette = 3;

}  // namespace

Wave::Wave(const Scene& scene)
    : scene_(scene), canRaysMeetLight_(scene.geometry->glows() || scene.media.glow()) {
  for (const auto& light : scene.lights) canRaysMeetLight_ |= light->hasExtent();
}

void Wave::add(const Ray& cameraRay, const Sampler& sampler, PixelSum& pixel) {
  paths_.push_back({cameraRay, sampler, &pixel});
}

void Wave::run() {
  for (bounces_ = 0; !paths_.empty(); ++bounces_) {
    findSurfaces();
    paintBatches(points_);
    bumpBatches(points_);
    auto kept = paths_.begin();
    for (size_t i = 0; i < paths_.size(); ++i) {
      if (shade(paths_[i], points_[i])) *kept++ = paths_[i];
    }
    paths_.erase(kept, paths_.end());
  }
}

void Wave::findSurfaces() {
  const Geometry& geometry = *scene_.geometry;
  points_.clear();
  auto kept = paths_.begin();
  for (Path& path : paths_) {
    const std::optional<Hit> hit = geometry.firstHit(path.ray);
    if (hit) path.ray.reach = hit->distance;
    const auto [transmittance, emitted] = scene_.media.along(path.ray);
    Color light = emitted;
    if (bounces_ > 0) {
      light += lightAlong(scene_, path.ray, path.density, transmittance);
    } else if (hit) {
      path.pixel->cover += 1;
    } else {
      path.pixel->cover += 1 - (transmittance.x + transmittance.y + transmittance.z) / 3;
      light += backdrop(scene_, path.ray) * transmittance;
    }
    gather(path, light, bounces_);
    if (!hit || (path.isLastRay && !geometry.finishAt(*hit).glows())) continue;
    path.throughput = path.throughput * transmittance;
    points_.push_back(geometry.surfaceAt(path.ray, *hit));
    *kept++ = path;
  }
  paths_.erase(kept, paths_.end());
}

void Wave::gather(const Path& path, Color radiance, int bounces) const {
  const Color light = radiance * path.throughput;
  const double excess = bounces > 1 ? maxComponent(light) / scene_.integrator.clamp : 0;
  path.pixel->radiance += excess > 1 ? light / excess : light;
}

bool Wave::shade(Path& path, const SurfacePoint& point) const {
  const Material& material = *point.finish->material;
  // Mean value weights can be negative, and so carry a colour out of its range.
  const Color color = isFinite(point.color) ? max(point.color, {}) : Color{};
  gather(path, color * material.glow(), bounces_);
  if (path.isLastRay) return false;

  const Incidence at = {min(color, grey(1)), -path.ray.direction, point.towardsViewer(point.normal),
                        point.towardsViewer(point.hit.normal),
                        (path.inside >> point.object % 64 & 1) == 0};
  if (!material.spreadsLight()) return scatter(path, point, at, {});
  const Vec3 origin = scene_.geometry->lightingOrigin(point);
  gather(path, sampleLights(scene_, point, at, origin, path.sampler), bounces_ + 1);
  return scatter(path, point, at, origin);
}

bool Wave::scatter(Path& path, const SurfacePoint& point, const Incidence& at,
                   Vec3 lightingOrigin) const {
  using Kind = Scatter::Kind;
  const Vec2 first = path.sampler.next(), second = path.sampler.next();
  const std::optional<Scatter> next =
      point.finish->material->scatter(at, {first.x, first.y, second.x});
  if (!next) return false;
  path.isLastRay = bounces_ + 1 >= scene_.integrator.maxBounces ||
                   (next->kind == Kind::kDiffuse && !scene_.integrator.isPathTraced);
  path.throughput = path.throughput * next->weight;
  const double survival = std::min(1.0, maxComponent(path.throughput));
  if (!(survival > 0) || (path.isLastRay && !canRaysMeetLight_)) return false;
  if (bounces_ >= kBouncesBeforeRoulette) {
    if (second.y >= survival) return false;
    path.throughput = path.throughput / survival;
  }

  path.density = next->density;
  const Vec3 step = at.faceNormal * point.hit.clearance;
  path.ray = {next->kind == Kind::kRefraction ? point.hit.position - step
              : next->kind == Kind::kMirror   ? point.hit.position + step
                                              : lightingOrigin,
              next->direction};
  if (next->kind == Kind::kRefraction) path.inside ^= uint64_t{1} << point.object % 64;
  return true;
}

}  // namespace cevian
