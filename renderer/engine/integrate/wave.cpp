#include "renderer/engine/integrate/wave.h"

#include "renderer/engine/integrate/lighting.h"

namespace cevian {
namespace {

constexpr int kBouncesBeforeRoulette = 3;

}  // namespace

Wave::Wave(const Scene& scene)
    : scene_(scene),
      canRaysMeetLight_(scene.geometry->glows() || scene.media.glow()),
      isLightOnlyFromLights_(!scene.geometry->glows() && scene.media.empty()),
      direct_(scene) {
  for (const auto& light : scene.lights) canRaysMeetLight_ |= light->hasExtent();
}

void Wave::run() {
  for (bounces_ = 0; !paths_.empty(); ++bounces_) {
    if (bounces_ > 0 && isLightOnlyFromLights_) finishLastRays();
    findSurfaces();
    paintBatches({points_.data(), paths_.size()});
    bumpBatches({points_.data(), paths_.size()});
    for (size_t i = 0; i < paths_.size(); ++i) shade(paths_[i], points_[i]);
    const std::span<const Color> light = direct_.resolve();
    for (size_t i = 0; i < lit_.size(); ++i)
      gather(*lit_[i].first, light[i] * lit_[i].second, bounces_ + 1);
    direct_.clear();
    lit_.clear();
    paths_.swap(nextPaths_);
    nextPaths_.clear();
  }
}

void Wave::finishLastRays() {
  auto kept = paths_.begin();
  for (Path& path : paths_) {
    // A light that stands among the objects is hidden only by those in front of it.
    const auto isNear = [&](const auto& light) {
      return light->along(path.ray).distance < HUGE_VAL;
    };
    if (!path.isLastRay || std::ranges::any_of(scene_.lights, isNear)) {
      *kept++ = path;
    } else if (!scene_.geometry->isBlocked(path.ray)) {
      gather(*path.pixel, lightAlong(scene_, path.ray, path.pdf, grey(1)) * path.throughput,
             bounces_);
    }
  }
  paths_.erase(kept, paths_.end());
}

void Wave::findSurfaces() {
  const Geometry& geometry = *scene_.geometry;
  auto kept = paths_.begin();
  constexpr size_t kAtOnce = 64;
  std::array<Ray, kAtOnce> rays;
  std::array<std::optional<Hit>, kAtOnce> hits;
  for (size_t i = 0; i < paths_.size(); ++i) {
    if (i % kAtOnce == 0) {
      const size_t count = std::min(kAtOnce, paths_.size() - i);
      for (size_t k = 0; k < count; ++k) rays[k] = paths_[i + k].ray;
      geometry.findFirstHits({rays.data(), count}, hits);
    }
    Path& path = paths_[i];
    const std::optional<Hit>& hit = hits[i % kAtOnce];
    if (hit) path.ray.reach = hit->distance;
    const auto [transmittance, emitted] =
        scene_.media.along(path.ray, maxComponent(path.throughput));
    Color light = emitted;
    if (bounces_ > 0) {
      light += lightAlong(scene_, path.ray, path.pdf, transmittance);
    } else if (hit) {
      path.pixel->cover += 1;
    } else {
      path.pixel->cover += 1 - (transmittance.x + transmittance.y + transmittance.z) * (1.0 / 3);
      light += backdrop(scene_, path.ray) * transmittance;
    }
    gather(*path.pixel, light * path.throughput, bounces_);
    if (!hit || (path.isLastRay && !geometry.materialAt(*hit).glows())) continue;
    path.throughput = path.throughput * transmittance;
    const size_t index = kept - paths_.begin();
    if (index == points_.size()) points_.resize(paths_.size());
    geometry.describe(path.ray, *hit, points_[index]);
    if (index != i) *kept = path;
    ++kept;
  }
  paths_.erase(kept, paths_.end());
}

void Wave::gather(PixelSum& pixel, Color light, int bounces) const {
  const double brightness = bounces > 1 ? maxComponent(light) : 0, most = scene_.integrator.clamp;
  pixel.radiance += brightness > most ? light * (most / brightness) : light;
}

void Wave::shade(Path& path, const SurfacePoint& point) {
  const Bsdf& bsdf = *point.material->bsdf;
  // Mean value weights can be negative, and so carry a colour out of its range.
  const Color color = isFinite(point.color) ? max(point.color, {}) : Color{};
  gather(*path.pixel, color * bsdf.glow() * path.throughput, bounces_);
  if (path.isLastRay) return;

  const Incidence at = {min(color, grey(1)), -path.ray.direction, point.towardsViewer(point.normal),
                        point.towardsViewer(point.hit.normal),
                        (path.inside >> point.object % 64 & 1) == 0};
  // Where the camera sees a surface, a random choice between its lobes would show as grain, so the
  // path splits and follows each.
  const bool splits = !path.hasSpread;
  LobeChances chances = bsdf.lobeChances(at);
  for (double& chance : chances) chance = splits && chance > 0 ? 1 : chance;
  Vec3 origin;
  if (bsdf.spreadsLight()) {
    path.hasSpread = true;
    origin = scene_.geometry->lightingOrigin(point);
    direct_.add(point, at, chances, origin, maxComponent(path.throughput), path.sampler);
    lit_.emplace_back(path.pixel, path.throughput);
    if (bsdf.isDiffuse() && !scene_.integrator.isPathTraced && !canRaysMeetLight_) return;
  }
  const Vec2 first = path.sampler.next(), second = path.sampler.next();
  const int picked = second.x < chances[0] ? 0 : 1;
  for (int lobe = 0; lobe < kMostLobes; ++lobe) {
    if (!(chances[lobe] > 0) || (!splits && lobe != picked)) continue;
    if (!scatter(nextPaths_.emplace_back(path), point, at, origin,
                 {lobe, chances[lobe], {first.x, first.y, second.x}, second.y}))
      nextPaths_.pop_back();
  }
}

bool Wave::scatter(Path& path, const SurfacePoint& point, const Incidence& at, Vec3 lightingOrigin,
                   const Choice& choice) const {
  using Kind = Scatter::Kind;
  const std::optional<Scatter> next = point.material->bsdf->scatter(at, choice.lobe, choice.random);
  if (!next) return false;
  path.isLastRay = bounces_ + 1 >= scene_.integrator.maxBounces ||
                   (next->kind == Kind::kDiffuse && !scene_.integrator.isPathTraced);
  path.throughput = path.throughput * next->weight * (1 / choice.chance);
  const double survival = maxComponent(path.throughput);
  if (!(survival > 0) || (path.isLastRay && !canRaysMeetLight_)) return false;
  if (bounces_ >= kBouncesBeforeRoulette && survival < 1) {
    if (choice.roulette >= survival) return false;
    path.throughput = path.throughput * (1 / survival);
  }

  path.pdf = next->pdf * choice.chance;
  const Vec3 step = at.faceNormal * point.hit.clearance;
  path.ray = {next->kind == Kind::kRefraction ? point.hit.position - step
              : next->kind == Kind::kMirror   ? point.hit.position + step
                                              : lightingOrigin,
              next->direction};
  if (next->kind == Kind::kRefraction) path.inside ^= uint64_t{1} << point.object % 64;
  return true;
}

}  // namespace cevian
