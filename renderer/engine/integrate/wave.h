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

/// Follows many paths together. A few hundred at a time go on as far as they can, while their data
/// are in the processor's cache. Those that meet a field wait, so that it is evaluated in batches.
///
/// Each step is a loop of its own over those paths. One path's roots and divisions would wait for
/// each other, while those of several paths overlap.
class Wave {
 public:
  explicit Wave(const Scene& scene);

  void add(const Ray& cameraRay, const Sampler& sampler, PixelSum& pixel);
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
    int bounces = 0;
    bool isLastRay = false;  ///< It gathers light, but does not scatter.
    bool hasSpread = false;  ///< It has met a surface that is neither a mirror nor glass.
  };

  /// Paths with the surfaces that they have met.
  struct Arrivals {
    std::vector<Path> paths;
    std::vector<SurfacePoint> points;
  };

  struct Bounce : PathVertex {
    Path* path;
    bool splits;  ///< It follows each lobe, and not just one.
  };

  /// Follows paths_ and their continuations until each has ended or waits.
  void follow();
  /// Ends the paths that only ask whether they reach the sky, which takes less work than a hit.
  void finishLastRays();
  /// Gathers the light along the rays. It leaves a hit in hits_ for each path that goes on.
  void findSurfaces();
  /// Adds the light that the surface gives off. Unless the path ends there, it joins bounces_.
  void arrive(Path& path, const SurfacePoint& point);
  /// Lights the bounces, and puts their continuations in place of paths_.
  void shade();
  void illuminate(std::span<Bounce> bounces);
  void scatter(std::span<const Bounce> bounces);
  void followLobe(const Bounce& bounce, int lobe, Vec3 random, double roulette);
  /// Adds light that reaches the path's end, after so many bounces, to its pixel.
  void gather(const Path& path, Color light, int bounces) const;

  const Scene& scene_;
  bool canRaysMeetLight_;
  bool isLightOnlyFromLights_;  ///< No surface glows, and there are no media.
  DirectLight direct_;
  Draws forDirections_, forChoices_;
  std::vector<Path> paths_, nextPaths_;
  Arrivals waiting_;  ///< For their paint or bump.
  Arrivals painted_;
  std::vector<Ray> rays_;
  std::vector<PathVertex*> spreading_;
  // These never shrink, which saves clearing them.
  std::vector<std::optional<Hit>> hits_;
  std::vector<SurfacePoint> points_;
  std::vector<Bounce> bounces_;
  size_t bounceCount_ = 0;
};

}  // namespace cevian
