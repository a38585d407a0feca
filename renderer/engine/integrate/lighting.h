#pragma once

#include "renderer/engine/integrate/sampler.h"
#include "renderer/engine/scene/scene.h"

namespace cevian {

/// Gathers the light that many points reflect straight from the lights. The shadow rays to each
/// light are traced together.
class DirectLight {
 public:
  explicit DirectLight(const Scene& scene);

  /// Takes a sample of each light. Shadow rays start from `origin`. `chances` are those with which
  /// the path goes on, and so may meet the same lights. The `weight` is the path's throughput.
  void add(const SurfacePoint& point, const Incidence& at, const LobeChances& chances, Vec3 origin,
           double weight, Sampler& sampler);
  /// The light of each point since clear(), in turn.
  std::span<const Color> resolve();
  void clear() {
    sums_.clear();
    weights_.clear();
  }

 private:
  struct Shadows {
    const Light* source;
    bool hasExtent;
    size_t skips;  ///< See skipsAtEnd_.
    std::vector<Ray> rays = {};
    std::vector<std::pair<Color, size_t>> light =
        {};  ///< Unless the ray is blocked, for that point.
  };

  const Scene& scene_;
  Color ambient_;
  /// Every light with an extent has its own pair of a path's random numbers, even if it takes no
  /// samples. This many such pairs come after the last light that does.
  size_t skipsAtEnd_ = 0;
  std::vector<Shadows> shadows_;  ///< For each light that has samples.
  std::vector<Color> sums_;
  std::vector<double> weights_;  ///< Of the light that reaches each point.
  std::vector<bool> isBlocked_;
};

/// The light that a scattered ray meets within its reach, less the share that DirectLight has
/// counted. `pdf` is the Scatter's, and `transmittance` that of the media over the whole reach.
Color lightAlong(const Scene& scene, const Ray& ray, double pdf, Color transmittance);

/// What a camera ray sees past all objects.
Color backdrop(const Scene& scene, const Ray& ray);

}  // namespace cevian
