#pragma once

#include "interp/math/table.h"
#include "interp/methods/harmonic/surface_panels.h"

namespace cevian {

/// No double layer has a flux out of a cavity, and a constant density on a cavity's wall has no
/// potential in the solid. So each cavity gets a point source, whose strength is the mean density
/// on its wall.
class Cavities {
 public:
  Cavities(const ClosedMesh& mesh, const SurfacePanels& surface);

  size_t count() const { return sources_.size(); }
  /// Calls `visit(cavity, node, share)` for the terms of all strengths.
  template <class Visit>
  void forEachShare(const SurfacePanels& surface, const Visit& visit) const {
    for (size_t p = 0; p < surface.panels.size() && count() > 0; ++p) {
      const SurfacePanels::Panel& panel = surface.panels[p];
      const uint32_t cavity = cavityOf_[panel.triangle];
      if (cavity == kNone) continue;
      const double share = length(surface.normalOf(panel)) / (3 * sources_[cavity].twiceArea);
      for (const uint32_t node : panel.nodes) visit(cavity, node, share);
    }
  }
  /// A row for each cavity.
  Table strengthsOf(const SurfacePanels& surface, const Table& density) const;

  /// For a strength of 1. It is at most 1 in the solid.
  double potential(size_t cavity, Vec3 point) const;
  Vec3 gradient(size_t cavity, Vec3 point) const;

 private:
  static constexpr uint32_t kNone = UINT32_MAX;

  struct Source {
    Vec3 position;
    double clearance = 0;  ///< From the surface.
    double twiceArea = 0;  ///< Of the cavity's wall.
  };

  std::vector<Source> sources_;
  std::vector<uint32_t> cavityOf_;  ///< For each triangle of the mesh.
};

}  // namespace cevian
