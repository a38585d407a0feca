#include "renderer/engine/integrate/wave.h"

namespace cevian {
namespace {

constexpr int kBouncesBeforeRoulette = 3;
/// Speed only. So many paths fit into the second-level cache, beside what they meet of the scene.
constexpr size_t kPathsAtOnce = 256;

}  // namespace

Wave::Wave(const Scene& scene)
    : scene_(scene),
      canRaysMeetLight_(scene.geometry->glows() || scene.media.glow()),
      isLightOnlyFromLights_(!scene.geometry->glows() && scene.media.empty()),
      direct_(scene) {
  for (const auto& light : scene.lights) canRaysMeetLight_ |= light->hasExtent();
}

void Wave::add(const Ray& cameraRay, const Sampler& sampler, PixelSum& pixel) {
  paths_.emplace_back(cameraRay, sampler, &pixel);
  if (paths_.size() == kPathsAtOnce) follow();
}

void Wave::run() {
  follow();
  while (!waiting_.paths.empty()) {
    std::swap(waiting_, painted_);
    waiting_.paths.clear();
    waiting_.points.clear();
    for (size_t i = 0; i < painted_.paths.size(); ++i)
      painted_.points[i].isSeenScattered = painted_.paths[i].hasSpread;
    scene_.paintBatches(painted_.points, scene_.image.samples);
    bumpBatches(painted_.points);
    for (size_t first = 0, count = painted_.paths.size(); first < count; first += kPathsAtOnce) {
      for (size_t i = first; i < std::min(first + kPathsAtOnce, count); ++i)
        arrive(painted_.paths[i], painted_.points[i]);
      shade();
      follow();
    }
  }
}

void Wave::follow() {
  const Geometry& geometry = *scene_.geometry;
  while (!paths_.empty()) {
    if (isLightOnlyFromLights_) finishLastRays();
    findSurfaces();
    points_.resize(hits_.size());
    size_t count = 0;
    for (size_t i = 0; i < paths_.size(); ++i) {
      const std::optional<Hit>& hit = hits_[i];
      if (!hit) continue;
      const bool waits = geometry.materialAt(*hit).isBatched();
      geometry.describe(paths_[i].ray, *hit,
                        waits ? waiting_.points.emplace_back() : points_[count]);
      if (waits)
        waiting_.paths.push_back(paths_[i]);
      else
        arrive(paths_[i], points_[count++]);
    }
    shade();
  }
}

void Wave::finishLastRays() {
  std::erase_if(paths_, [&](const Path& path) {
    // A light that stands among the objects is hidden only by those in front of it.
    const auto isNear = [&](const auto& light) {
      return light->along(path.ray).distance < HUGE_VAL;
    };
    if (!path.isLastRay || std::ranges::any_of(scene_.lights, isNear)) return false;
    if (!scene_.geometry->isBlocked(path.ray))
      gather(path, lightAlong(scene_, path.ray, path.pdf, grey(1)), path.bounces);
    return true;
  });
}

void Wave::findSurfaces() {
  const Geometry& geometry = *scene_.geometry;
  rays_.clear();
  for (const Path& path : paths_) rays_.push_back(path.ray);
  hits_.resize(std::max(rays_.size(), hits_.size()));
  geometry.findFirstHits(rays_, hits_);
  for (size_t i = 0; i < paths_.size(); ++i) {
    Path& path = paths_[i];
    std::optional<Hit>& hit = hits_[i];
    if (hit) path.ray.reach = hit->distance;
    const auto [transmittance, emitted] =
        scene_.media.along(path.ray, maxComponent(path.throughput));
    Color light = emitted;
    if (path.bounces > 0) {
      light += lightAlong(scene_, path.ray, path.pdf, transmittance);
    } else if (hit) {
      path.pixel->cover += 1;
    } else {
      path.pixel->cover += 1 - (transmittance.x + transmittance.y + transmittance.z) * (1.0 / 3);
      light += backdrop(scene_, path.ray) * transmittance;
    }
    gather(path, light, path.bounces);
    path.throughput = path.throughput * transmittance;
    if (path.isLastRay && hit && !geometry.materialAt(*hit).glows()) hit.reset();
  }
}

void Wave::gather(const Path& path, Color light, int bounces) const {
  light = light * path.throughput;
  const double brightness = bounces > 1 ? maxComponent(light) : 0, most = scene_.integrator.clamp;
  path.pixel->radiance += brightness > most ? light * (most / brightness) : light;
}

void Wave::arrive(Path& path, const SurfacePoint& point) {
  // Mean value weights can be negative, and so carry a colour out of its range.
  const Color color = isFinite(point.color) ? max(point.color, {}) : Color{};
  if (!isLightOnlyFromLights_) gather(path, color * point.material->bsdf->glow(), path.bounces);
  if (path.isLastRay) return;

  if (bounceCount_ == bounces_.size()) bounces_.emplace_back();
  Bounce& bounce = bounces_[bounceCount_++];
  bounce.point = &point;
  bounce.path = &path;
  bounce.sampler = &path.sampler;
  bounce.weight = maxComponent(path.throughput);
  bounce.at = {min(color, grey(1)), -path.ray.direction, point.towardsViewer(point.normal),
               point.towardsViewer(point.hit.normal), (path.inside >> point.object % 64 & 1) == 0};
  // Where the camera sees a surface, a random choice between its lobes would show as grain.
  bounce.splits = !path.hasSpread;
}

void Wave::shade() {
  const std::span<Bounce> bounces(bounces_.data(), std::exchange(bounceCount_, 0));
  illuminate(bounces);
  scatter(bounces);
}

void Wave::illuminate(std::span<Bounce> bounces) {
  spreading_.clear();
  for (Bounce& bounce : bounces) {
    const Bsdf& bsdf = *bounce.point->material->bsdf;
    bounce.chances = bsdf.lobeChances(bounce.at);
    for (double& chance : bounce.chances) chance = bounce.splits && chance > 0 ? 1 : chance;
    bounce.direct = {};
    if (!bsdf.spreadsLight()) continue;
    bounce.path->hasSpread = true;
    bounce.origin = scene_.geometry->lightingOrigin(*bounce.point);
    spreading_.push_back(&bounce);
  }
  direct_.gather(spreading_);
  for (const Bounce& bounce : bounces)
    gather(*bounce.path, bounce.direct, bounce.path->bounces + 1);
}

void Wave::scatter(std::span<const Bounce> bounces) {
  const bool followsDiffuse = scene_.integrator.isPathTraced || canRaysMeetLight_;
  const auto samplerAt = [&](size_t i) -> Sampler& { return *bounces[i].sampler; };
  const std::span<const Vec2> directions = forDirections_.from(bounces.size(), samplerAt),
                              choices = forChoices_.from(bounces.size(), samplerAt);
  nextPaths_.clear();
  for (size_t i = 0; i < bounces.size(); ++i) {
    const Bounce& bounce = bounces[i];
    if (!followsDiffuse && bounce.point->material->bsdf->isDiffuse()) continue;
    const int picked = choices[i].x < bounce.chances[0] ? 0 : 1;
    for (int lobe = 0; lobe < kMostLobes; ++lobe) {
      if (bounce.chances[lobe] > 0 && (bounce.splits || lobe == picked))
        followLobe(bounce, lobe, {directions[i].x, directions[i].y, choices[i].x}, choices[i].y);
    }
  }
  paths_.swap(nextPaths_);
}

void Wave::followLobe(const Bounce& bounce, int lobe, Vec3 random, double roulette) {
  using Kind = Scatter::Kind;
  const Path& path = *bounce.path;
  const SurfacePoint& point = *bounce.point;
  const std::optional<Scatter> next = point.material->bsdf->scatter(bounce.at, lobe, random);
  if (!next) return;
  const bool isLastRay = path.bounces + 1 >= scene_.integrator.maxBounces ||
                         (next->kind == Kind::kDiffuse && !scene_.integrator.isPathTraced);
  Color throughput = path.throughput * next->weight * (1 / bounce.chances[lobe]);
  const double survival = maxComponent(throughput);
  if (!(survival > 0) || (isLastRay && !canRaysMeetLight_)) return;
  if (path.bounces >= kBouncesBeforeRoulette && survival < 1) {
    if (roulette >= survival) return;
    throughput = throughput * (1 / survival);
  }

  Path& onward = nextPaths_.emplace_back(path);
  ++onward.bounces;
  onward.isLastRay = isLastRay;
  onward.throughput = throughput;
  onward.pdf = next->pdf * bounce.chances[lobe];
  const Vec3 step = bounce.at.faceNormal * point.hit.clearance;
  onward.ray = {next->kind == Kind::kRefraction ? point.hit.position - step
                : next->kind == Kind::kMirror   ? point.hit.position + step
                                                : bounce.origin,
                next->direction};
  if (next->kind == Kind::kRefraction) onward.inside ^= uint64_t{1} << point.object % 64;
}

}  // namespace cevian
