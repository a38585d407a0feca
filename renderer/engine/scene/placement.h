#pragma once

#include "renderer/engine/scene/transform.h"
#include "renderer/trace/ray.h"

namespace cevian {

/// Where an object stands whose rays are followed in its own coordinates.
struct Placement {
  struct LocalRay {
    Ray ray;
    double stretch;  ///< The object's units of length in one of the world's.
  };

  explicit Placement(const Transform& transform)
      : toWorld(transform), toLocal(transform.inverse()) {}

  LocalRay localize(const Ray& ray) const {
    const Vec3 direction = toLocal.ofVector(ray.direction);
    const double stretch = length(direction);
    return {{toLocal.ofPoint(ray.origin), direction / stretch, ray.reach * stretch}, stretch};
  }

  Transform toWorld, toLocal;
};

}  // namespace cevian
