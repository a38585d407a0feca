#pragma once

#include "interp/math/box.h"
#include "renderer/core/transform.h"
#include "renderer/trace/ray.h"

namespace cevian {

/// Where an object stands whose rays are followed in its own coordinates.
class Placement {
 public:
  struct LocalRay {
    Ray ray;
    double stretch;  ///< The object's units of length in one of the world's.
  };

  /// The object lies within the convex hull of `outline`, which is in its own coordinates.
  Placement(const Transform& transform, std::span<const Vec3> outline)
      : toWorld(transform),
        toLocal(transform.inverse()),
        center_(transform.ofPoint(Box3::around(outline).center())) {
    for (const Vec3 point : outline)
      radius_ = std::max(radius_, length(transform.ofPoint(point) - center_));
    radius_ *= 1 + 0x1p-10;
  }

  /// A quick test, which most rays fail.
  bool mayMeet(const Ray& ray) const {
    const Vec3 offset = center_ - ray.origin;
    const Vec3 gap =
        offset - ray.direction * std::min(std::max(0.0, dot(offset, ray.direction)), ray.reach);
    return dot(gap, gap) <= radius_ * radius_;
  }

  LocalRay localize(const Ray& ray) const {
    const Vec3 direction = toLocal.ofVector(ray.direction);
    const double stretch = length(direction);
    return {{toLocal.ofPoint(ray.origin), direction * (1 / stretch), ray.reach * stretch}, stretch};
  }

  Transform toWorld, toLocal;

 private:
  /// A ball around the object, in the world.
  Vec3 center_;
  double radius_ = 0;
};

}  // namespace cevian
