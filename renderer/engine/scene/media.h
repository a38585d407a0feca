#pragma once

#include <memory>
#include <vector>

#include "renderer/engine/march/medium.h"
#include "renderer/engine/scene/placement.h"

namespace cevian {

/// What media do to the light that comes down a ray.
struct Passage {
  Color transmittance = grey(1);
  Color emitted;  ///< As much of it as reaches the ray's origin.
};

/// A scene's media. Where they overlap, their absorption and emission add up.
class Media {
 public:
  void add(std::unique_ptr<const Medium> medium, const Placement& placement) {
    members_.push_back({std::move(medium), placement});
  }

  bool empty() const { return members_.empty(); }
  bool glow() const;
  /// The `weight` is the share of the ray's light that reaches the camera.
  Passage along(const Ray& ray, double weight) const {
    return empty() ? Passage{} : march(ray, true, weight);
  }
  Color transmittance(const Ray& ray, double weight) const {
    return empty() ? grey(1) : march(ray, false, weight).transmittance;
  }

 private:
  struct Member {
    std::unique_ptr<const Medium> medium;
    Placement placement;
  };

  Passage march(const Ray& ray, bool withEmission, double weight) const;

  std::vector<Member> members_;
};

}  // namespace cevian
