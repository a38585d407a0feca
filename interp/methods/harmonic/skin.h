#pragma once

#include "interp/geometry/triangle_search.h"
#include "interp/methods/harmonic/surface_panels.h"

namespace cevian {

/// Between the nodes, a potential misses the data a little. That misfit changes within a panel, so
/// it fades within about a panel's width. A point in this skin adds a share of the misfit at its
/// nearest place on the surface, and so meets the data there.
class MisfitSkin {
 public:
  /// It refers to the surface, which is that of the mesh.
  MisfitSkin(const SurfacePanels& surface, const ClosedMesh& mesh);

  /// A buried point lies behind further sheets of a shell that passes through itself.
  enum class Zone { kOutside, kOnSurface, kInSkin, kDeep, kBuried };
  struct Foot {
    Zone zone;
    SurfacePanels::Place place;  ///< The nearest on the surface, unless the point is deep.
    double share;                ///< Of the misfit: from 1 on the surface to 0 under the skin.
  };
  Foot footOf(Vec3 point, double winding) const;

 private:
  const SurfacePanels& surface_;
  TriangleSearch search_;
  std::vector<double> depths_;  ///< At each node.
  double greatestDepth_ = 0, snap_;
};

}  // namespace cevian
