#pragma once

#include <memory>
#include <vector>

#include "renderer/engine/march/iso_surface.h"
#include "renderer/engine/scene/material.h"
#include "renderer/engine/scene/placement.h"

namespace cevian {

/// Iso-surfaces in a scene.
struct IsoObject {
  /// The hit gets the number `set`, and its level's as its triangle.
  std::optional<Hit> firstHit(const Ray& ray, size_t set) const;
  bool blocks(const Ray& ray) const {
    return placement.mayMeet(ray) && surface->isCrossedBy(placement.localize(ray).ray);
  }
  /// Fills in a point that has its hit and its material.
  void describe(SurfacePoint& point, const Ray& ray) const;

  std::unique_ptr<const IsoSurface> surface;
  Placement placement;
  std::vector<Material> materials;  ///< For each level.
};

}  // namespace cevian
