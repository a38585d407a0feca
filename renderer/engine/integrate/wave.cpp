#include "renderer/engine/integrate/wave.h"

namespace cevian {
namespace {

constexpr int kBouncesBeforeRoulette = 3;

/// Applies the clamp. A branch that is taken only by chance carries more light to make up for that,
/// so its limit is higher by as much, and the chances do not change the picture.
Color limited(Color light, double most, double branchChance) {
  const double brightness = maxComponent(light) * branchChance;
  return light * (brightness > most ? most / brightness : 1);
}

}  // namespace

Wave::Wave(const Scene& scene)
    : scene_(scene),
      canRaysMeetLight_(scene.geometry->glows() || scene.media.glow()),
      isLightOnlyFromLights_(!scene.geometry->glows() && scene.media.empty()),
      direct_(scene) {
  for (const auto& light : scene.lights)
    canRaysMeetLight_ |= light->extent() != Light::Extent::kNone;
  for (Meetings* meetings : {&waiting_, &painted_}) {
    meetings->paths.reserve(kPaths);
    meetings->points.reserve(kPaths);
  }
}

void Wave::add(Vec2 corner, const Sampler& sampler, PixelSum& pixel) {
  corners_.set(cameraCount_, corner);
  cameraSamplers_[cameraCount_] = sampler;
  cameraPixels_[cameraCount_] = &pixel;
  if (++cameraCount_ == kMostLanes) launch();
}

void Wave::run() {
  launch();
  drain(true);
  while (!waiting_.paths.empty()) {
    std::swap(waiting_, painted_);
    waiting_.paths.clear();
    waiting_.points.clear();
    scene_.paintBatches(painted_.points, scene_.image.samples);
    bumpBatches(painted_.points);
    for (size_t i = 0; i < painted_.paths.size(); ++i) {
      arrive(painted_.paths[i], painted_.points[i]);
      drain(false);
    }
    drain(true);
  }
}

void Wave::launch() {
  const int count = std::exchange(cameraCount_, 0);
  const ImageSettings& image = scene_.image;
  // A single sample lies at the pixel's centre.
  forEachLane(count, [&, camera = scene_.camera, spread = image.samples > 1 ? 1.0 : 0.0,
                      pixel = Vec2{1.0 / image.width, 1.0 / image.height}](int i) {
    const Vec2 place = corners_[i] + mix(Vec2{0.5, 0.5}, cameraSamplers_[i].next(), spread);
    rays_.set(i, camera.rayThrough({place.x * pixel.x, place.y * pixel.y}));
  });
  scene_.geometry->findFirstHits(count, rays_, hits_);
  if (std::find(&hits_[0], &hits_[0] + count, std::nullopt) != &hits_[0] + count)
    direct_.findBackdrop(count, rays_, sky_);
  forEachLane(count, [&](int i) { throughputs_.set(i, grey(1)); });
  for (int i = 0; i < count && !scene_.media.empty(); ++i) {
    const auto [transmittance, emitted] = scene_.media.along(rays_[i], 1);
    cameraPixels_[i]->radiance += emitted;
    throughputs_.set(i, transmittance);
  }
  for (int i = 0; i < count; ++i) {
    PixelSum& pixel = *cameraPixels_[i];
    pixel.cover += hits_[i] ? 1 : 1 - dot(throughputs_[i], grey(1)) / 3;
    if (!hits_[i]) pixel.radiance += sky_[i] * throughputs_[i];
  }
  meet(count, false, [&](int i) {
    return Path{cameraPixels_[i], 0, 1, throughputs_[i], cameraSamplers_[i]};
  });
  drain(false);
}

template <class PathAt>
void Wave::meet(int count, bool isLastRay, const PathAt& pathAt) {
  const Material* last = nullptr;
  bool waits = false;
  // In loops of their own, the steps of different paths overlap.
  for (int i = 0; i < count; ++i) {
    std::optional<Hit>& hit = hits_[i];
    if (!hit) continue;
    const Material& material = scene_.geometry->materialAt(*hit);
    if (&material != last) waits = (last = &material)->isBatched();
    const bool ends = isLastRay && !material.glows();
    if (!ends) {
      SurfacePoint& point = waits ? waiting_.points.emplace_back() : points_[i];
      scene_.geometry->describe(rays_[i], *hit, facet_, point);
      if (waits) point.isSeenScattered = waiting_.paths.emplace_back(pathAt(i)).hasSpread;
    }
    if (ends || waits) hit.reset();
  }
  for (int i = 0; i < count; ++i) {
    if (hits_[i]) arrive(pathAt(i), points_[i]);
  }
}

[[gnu::always_inline]] inline void Wave::arrive(const Path& path, const SurfacePoint& point) {
  const Material& material = *point.material;
  // Mean value weights can be negative, and so carry a colour out of its range.
  const Color color = isFinite(point.color) ? max(point.color, {}) : Color{};
  if (!isLightOnlyFromLights_) {
    path.pixel->radiance += limited((color * material.glow + point.glow) * path.throughput,
                                    clampAfter(path.bounces), path.branchChance);
  }
  if (path.isLastRay || material.bsdf == nullptr) return;

  const auto suits = [&](const std::unique_ptr<Batch>& own) {
    return own->bsdf == material.bsdf && own->bounces == path.bounces && own->count < kMostLanes &&
           own->triangles.empty() != point.isGouraud;
  };
  const auto found = std::find_if(batches_.rbegin(), batches_.rend(), suits);
  Batch& batch = found != batches_.rend() ? **found : openBatch(path.bounces, material.bsdf);
  const int lane = batch.count++;
  // Where the camera sees a surface, a random choice between its lobes would show as grain.
  Incidence at = {min(color, grey(1)),
                  point.finish,
                  point.toViewer,
                  point.towardsViewer(point.normal),
                  point.towardsViewer(point.hit.normal),
                  path.hasSpread ? 0.0 : 1.0};
  const uint64_t object = uint64_t{1} << point.object % 64;
  if ((path.inside & object) != 0 && material.bsdf->lobes[1] == LobeKind::kRefraction) {
    // Glass has tinted the path on its way in.
    at.color = grey(1);
    at.finish.index = 1 / at.finish.index;
  }
  batch.at.set(lane, at);
  batch.positions.set(lane, point.hit.position);
  batch.origins.set(lane, point.hit.position + at.faceNormal * point.hit.clearance);
  batch.lifts.set(lane, {point.bulge, point.objectSize});
  batch.hasLifts |= point.bulge != Vec3{};
  batch.throughputs.set(lane, path.throughput);
  batch.branchChances.set(lane, path.branchChance);
  batch.samplers[lane] = path.sampler;
  batch.pixels[lane] = path.pixel;
  batch.insides[lane] = {path.inside, path.inside ^ object};
  if (point.isGouraud)
    batch.triangles.push_back({scene_.geometry->gouraudCorners(point), point.hit.point});
}

Wave::Batch& Wave::openBatch(int bounces, const Bsdf* bsdf) {
  if (spare_.empty()) spare_.push_back(std::make_unique<Batch>());
  Batch& batch = *batches_.emplace_back(std::move(spare_.back()));
  spare_.pop_back();
  batch.count = 0;
  batch.hasLifts = false;
  batch.bsdf = bsdf;
  batch.bounces = bounces;
  batch.triangles.clear();
  return batch;
}

void Wave::drain(bool takesAll) {
  while (!batches_.empty()) {
    auto next = std::ranges::find(batches_, kMostLanes, &Batch::count);
    if (next == batches_.end() && !takesAll) return;
    // The paths with the fewest bounces may yet fill the other batches.
    if (next == batches_.end()) next = std::ranges::min_element(batches_, {}, &Batch::bounces);
    std::unique_ptr<Batch> batch = std::move(*next);
    batches_.erase(next);
    shade(*batch);
    spare_.push_back(std::move(batch));
  }
}

void Wave::shade(Batch& batch) {
  const Bsdf& bsdf = *batch.bsdf;
  const int bounces = batch.bounces + 1;
  bsdf.respond(batch);
  gathered_ = light_ = {};
  if (bsdf.spreadsLight() && batch.hasLifts) lift(batch);
  if (bsdf.spreadsLight()) direct_.gather(batch, light_);
  gather(batch, batch.throughputs, batch.branchChances);
  batch.draw(choices_);
  if (bounces > kBouncesBeforeRoulette) batch.draw(roulette_);
  for (int lobe = 0; lobe < kMostLobes && bsdf.lobes[lobe] != LobeKind::kNone; ++lobe) {
    const bool isLastRay =
        bounces >= scene_.integrator.maxBounces ||
        (bsdf.lobes[lobe] == LobeKind::kDiffuse && !scene_.integrator.isPathTraced);
    if (isLastRay && !canRaysMeetLight_) continue;
    scatter(batch, lobe);
    follow(batch, lobe, isLastRay);
  }
  for (int i = 0; i < batch.count; ++i) batch.pixels[i]->radiance += gathered_[i];
}

void Wave::lift(Batch& batch) {
  // A step longer than this share of the object could pass through another surface.
  constexpr double kSafeStep = 1e-3;
  Lanewise<double> heights;
  forEachLane(batch.count, [&](int i) {
    const auto [bulge, objectSize] = batch.lifts[i];
    const double height = dot(bulge, batch.at[i].faceNormal) > 0 ? length(bulge) : 0;
    rays_.set(i,
              {batch.origins[i], normalized(bulge), height > kSafeStep * objectSize ? height : 0});
    heights.set(i, height);
  });
  scene_.geometry->findFirstHits(batch.count, rays_, hits_);
  forEachLane(batch.count, [&](int i) {
    const Ray step = rays_[i];
    const double height = heights[i], free = step.reach > 0 ? step.reach : height;
    batch.origins.set(i, step.at(free < height ? 0.9 * free : height));
  });
}

void Wave::gather(const Batch& batch, const Lanewise<Color>& throughputs,
                  const Lanewise<double>& branchChances) {
  forEachLane(batch.count, [&, most = clampAfter(batch.bounces + 1)](int i) {
    gathered_.set(i, gathered_[i] + limited(light_[i] * throughputs[i], most, branchChances[i]));
  });
}

void Wave::scatter(const Batch& batch, int lobe) {
  // The first lobe takes the low end of a random number, and the second the high end. Stretched
  // back over the whole range, the number then picks the direction, and is as evenly spread as
  // ever.
  const auto chanceAt = [&, second = double(lobe)](int i) {
    return mix(batch.responses[i].firstChance, batch.responses[i].secondChance, second);
  };
  forEachLane(batch.count, [&, chanceAt, second = double(lobe)](int i) {
    const double chance = chanceAt(i), own = choices_[i].x - second * (1 - chance);
    const bool isPicked = std::min(own + 1e-300, chance - own) > 0;
    pdfs_.set(i, isPicked ? chance : 0);
    randoms_.set(i, {isPicked ? own / chance : 0, choices_[i].y});
  });
  batch.bsdf->scatter(batch, lobe, randoms_, scatters_);
  const double leastSurvival = batch.bounces < kBouncesBeforeRoulette ? 1 : 0,
               maySplit = batch.bsdf->spreadsLight() ? 1 : 0,
               across = batch.bsdf->lobes[lobe] == LobeKind::kRefraction ? 2 : 0;
  forEachLane(batch.count, [&, leastSurvival, maySplit, across](int i) {
    const auto [direction, weight, pdf] = scatters_[i];
    const double chance = pdfs_[i];
    const Color throughput = keptIf(chance > 0, batch.throughputs[i] * weight * (1 / chance));
    const double brightest = maxComponent(throughput);
    const double survival = std::min(1.0, std::max(leastSurvival, brightest));
    const bool goesOn = std::min(brightest, survival - roulette_[i].x) > 0;
    const Vec3 origin = batch.origins[i] + (batch.positions[i] - batch.origins[i]) * across;
    rays_.set(i, {origin, direction, goesOn ? HUGE_VAL : 0});
    pdfs_.set(i, pdf * chance);
    throughputs_.set(i, keptIf(goesOn, throughput * (1 / survival)));
    branchChances_.set(i, batch.branchChances[i] * mix(1.0, chance, maySplit * batch.at[i].splits));
  });
}

void Wave::follow(const Batch& batch, int lobe, bool isLastRay) {
  const int count = batch.count;
  light_ = sky_ = {};
  // To ask only whether a ray reaches the sky takes less work than to find its hit.
  const bool needsHits = !isLastRay || !isLightOnlyFromLights_;
  if (needsHits) {
    scene_.geometry->findFirstHits(count, rays_, hits_);
    direct_.addNearby(batch, rays_, pdfs_, light_, true);
  } else {
    direct_.addNearby(batch, rays_, pdfs_, light_, false);
    scene_.geometry->endBlocked(count, rays_);
  }
  direct_.addDistant(count, rays_, pdfs_, scene_.media.empty() ? light_ : sky_);
  for (int i = 0; i < count && !scene_.media.empty(); ++i) {
    const Passage passage = rays_[i].reach > 0
                                ? scene_.media.along(rays_[i], maxComponent(throughputs_[i]))
                                : Passage{};
    light_.set(i, light_[i] + passage.emitted + sky_[i] * passage.transmittance);
    transmittances_.set(i, passage.transmittance);
  }
  gather(batch, throughputs_, branchChances_);
  if (!needsHits) return;
  if (!scene_.media.empty())
    forEachLane(count, [&](int i) { throughputs_.set(i, throughputs_[i] * transmittances_[i]); });
  const bool crosses = batch.bsdf->lobes[lobe] == LobeKind::kRefraction;
  meet(count, isLastRay, [&](int i) {
    return Path{batch.pixels[i],   crosses ? batch.insides[i].second : batch.insides[i].first,
                branchChances_[i], throughputs_[i],
                batch.samplers[i], batch.bounces + 1,
                isLastRay,         batch.bsdf->spreadsLight() || batch.at[i].splits == 0};
  });
}

}  // namespace cevian
