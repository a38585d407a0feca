#pragma once

#include "renderer/engine/integrate/sampler.h"
#include "renderer/engine/scene/scene.h"

namespace cevian {

/// A place where a path meets a surface that scatters its light.
struct PathVertex {
  const SurfacePoint* point;
  Sampler* sampler;
  double weight;  ///< The largest part of the path's throughput.
  Incidence at;
  /// Those with which the path goes on, and so may meet the same lights as the light samples.
  LobeChances chances;
  Vec3 origin;  ///< Of the rays that gather light.
  Color direct;
};

/// Gathers the light that many vertices reflect straight from the lights, a light at a time.
class DirectLight {
 public:
  explicit DirectLight(const Scene& scene);

  /// Sets each vertex's `direct` from a sample of each light.
  void gather(std::span<PathVertex* const> vertices);

 private:
  struct Source {
    const Light* light;
    size_t skips;  ///< See skipsAtEnd_.
  };

  void sample(const Source& source, std::span<PathVertex* const> vertices);
  void addUnblocked();

  const Scene& scene_;
  Color ambient_;
  /// Every light with an extent has its own pair of a path's random numbers, even if it takes no
  /// samples. This many such pairs come after the last light that does.
  size_t skipsAtEnd_ = 0;
  std::vector<Source> sources_;  ///< The lights that have samples.
  Draws draws_;
  std::vector<std::optional<LightSample>> samples_;
  std::vector<Ray> shadowRays_;
  std::vector<std::pair<Color, PathVertex*>> lit_;  ///< What each adds, unless it is blocked.
  std::vector<bool> isBlocked_;
};

/// The light that a scattered ray meets within its reach, less the share that DirectLight has
/// counted. `pdf` is the Scatter's, and `transmittance` that of the media over the whole reach.
Color lightAlong(const Scene& scene, const Ray& ray, double pdf, Color transmittance);

/// What a camera ray sees past all objects.
Color backdrop(const Scene& scene, const Ray& ray);

}  // namespace cevian
