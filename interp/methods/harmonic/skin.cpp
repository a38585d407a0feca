#include "interp/methods/harmonic/skin.h"

#include "interp/methods/adapters.h"

namespace cevian {
namespace {

/// The skin is so many widths of its panels deep, and at most the second number at unit size: a
/// panel that has stayed wider has next to no misfit.
constexpr double kSkinInWidths = 1, kDeepestSkin = 0.02;

}  // namespace

MisfitSkin::MisfitSkin(const SurfacePanels& surface, const ClosedMesh& mesh)
    : surface_(surface),
      search_(surface.nodes, surface.triangles()),
      depths_(surface.nodes.size()),
      snap_(kBoundarySnap / mesh.bounds().unitScale() + mesh.bounds().rounding()) {
  const double deepest = kDeepestSkin / surface.bounds.unitScale();
  for (const SurfacePanels::Panel& panel : surface.panels) {
    const double depth = std::min(kSkinInWidths * surface.widthOf(panel), deepest);
    for (const uint32_t node : panel.nodes) depths_[node] = std::max(depths_[node], depth);
    greatestDepth_ = std::max(greatestDepth_, depth);
  }
}

MisfitSkin::Foot MisfitSkin::footOf(Vec3 point, double winding) const {
  const auto [panel, distance] =
      search_.nearestWithin(point, winding == 1 ? greatestDepth_ : HUGE_VAL);
  if (panel >= search_.size()) return {Zone::kDeep, {}, 0};
  const auto [a, b, c] = surface_.panels[panel].nodes;
  const auto [u, v, position] =
      nearestOnTriangle(surface_.nodes[a], surface_.nodes[b], surface_.nodes[c], point);
  const Vec3 weights = {1 - u - v, u, v};
  const double left =
      std::max(0.0, 1 - distance / dot(weights, {depths_[a], depths_[b], depths_[c]}));
  const Zone zone = distance <= snap_ ? Zone::kOnSurface
                    : winding == 0    ? Zone::kOutside
                    : winding != 1    ? Zone::kBuried
                    : left > 0        ? Zone::kInSkin
                                      : Zone::kDeep;
  return {zone, {panel, weights}, left * left * left};
}

}  // namespace cevian
