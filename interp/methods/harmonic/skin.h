#pragma once

#include "interp/geometry/triangle_search.h"
#include "interp/methods/harmonic/surface_panels.h"

namespace cevian {

/// Between the nodes, a potential misses the data a little. That misfit changes within a panel, so
/// it fades within about a panel's width. A point in this skin adds a share of the misfit at its
/// nearest place on the surface, and so meets the data there.
class MisfitSkin {
 public:
  /// It refers to the surface.
  explicit MisfitSkin(const SurfacePanels& surface);

  struct Foot {
    SurfacePanels::Place place;
    double distance;
    double share;  ///< Of the misfit: from 1 on the surface to 0 under the skin.
  };
  Foot footOf(Vec3 point) const { return *footWithin(point, HUGE_VAL); }
  /// This is quicker, and gives nothing for a point that is clear of the skin.
  std::optional<Foot> footInSkin(Vec3 point) const { return footWithin(point, greatestDepth_); }

 private:
  std::optional<Foot> footWithin(Vec3 point, double limit) const;

  const SurfacePanels& surface_;
  TriangleSearch search_;
  std::vector<double> depths_;  ///< At each node.
  double greatestDepth_ = 0;
};

}  // namespace cevian
