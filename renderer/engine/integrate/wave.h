// This folder holds the integrator, which follows paths and gathers their light.
#pragma once

#include <vector>

#include "renderer/engine/integrate/lighting.h"
#include "renderer/engine/integrate/sampler.h"
#include "renderer/engine/scene/scene.h"

namespace cevian {

struct PixelSum {
  Color radiance;
  double cover = 0;  ///< 1 for each sample that meets a surface, and less for a medium alone.
};

/// Follows many paths together, a bounce at a time, so that each field is evaluated in batches.
class Wave {
 public:
  explicit Wave(const Scene& scene);

  void add(const Ray& cameraRay, const Sampler& sampler, PixelSum& pixel) {
    paths_.emplace_back(cameraRay, sampler, &pixel);
  }
  /// Follows all added paths to their ends, and adds their light to their pixels.
  void run();

 private:
  struct Path {
    Path(const Ray& first, const Sampler& own, PixelSum* target)
        : ray(first), sampler(own), pixel(target) {}

    Ray ray;
    Sampler sampler;
    PixelSum* pixel;
    Color throughput = grey(1);
    double pdf = 0;
    /// A bit for each object, modulo 64, that the ray is inside. Unlike normals, it cannot be
    /// wrong about a mesh that is inside out.
    uint64_t inside = 0;
    bool isLastRay = false;  ///< It gathers light, but does not scatter.
    bool hasSpread = false;  ///< It has met a surface that is neither a mirror nor glass.
  };

  /// The lobe that a path follows, and the random numbers for it.
  struct Choice {
    int lobe;
    double chance;
    Vec3 random;
    double roulette;
  };

  /// Ends the paths that only ask whether they reach the sky, which takes less work than a hit.
  void finishLastRays();
  /// Leaves the paths that meet a surface, in step with points_.
  void findSurfaces();
  /// Adds the path's continuations to nextPaths_.
  void shade(Path& path, const SurfacePoint& point);
  /// Returns whether the path goes on.
  bool scatter(Path& path, const SurfacePoint& point, const Incidence& at, Vec3 lightingOrigin,
               const Choice& choice) const;
  void gather(PixelSum& pixel, Color light, int bounces) const;

  const Scene& scene_;
  bool canRaysMeetLight_;
  bool isLightOnlyFromLights_;  ///< No surface glows, and there are no media.
  int bounces_ = 0;
  std::vector<Path> paths_, nextPaths_;
  std::vector<SurfacePoint> points_;  ///< It never shrinks, which saves clearing them.
  DirectLight direct_;
  std::vector<std::pair<PixelSum*, Color>> lit_;  ///< For each of its points, with the throughput.
};

}  // namespace cevian
