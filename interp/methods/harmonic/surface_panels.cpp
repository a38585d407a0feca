#include "interp/methods/harmonic/surface_panels.h"

#include <algorithm>
#include <map>

namespace cevian {
namespace {

using Panel = SurfacePanels::Panel;

class Cutter {
 public:
  explicit Cutter(const SurfacePanels& surface) : result_(surface) { result_.panels.clear(); }

  /// An edge is halved if it is too long, and so from both of its sides.
  void bisect(const Panel& panel, double longest) {
    const auto side = [&](int i) {
      return length(result_.nodes[panel.nodes[(i + 1) % 3]] - result_.nodes[panel.nodes[i]]);
    };
    const int i = std::ranges::max(std::array{0, 1, 2}, {}, side), j = (i + 1) % 3;
    if (side(i) <= longest) return result_.panels.push_back(panel);
    bisect(moved(panel, j, panel, i, j), longest);
    bisect(moved(panel, i, panel, i, j), longest);
  }

  void quarter(const Panel& panel) {
    Panel middle = panel;
    for (int i = 0; i < 3; ++i) {
      const int j = (i + 1) % 3, k = (i + 2) % 3;
      result_.panels.push_back(moved(moved(panel, j, panel, i, j), k, panel, i, k));
      middle = moved(middle, i, panel, i, j);
    }
    result_.panels.push_back(middle);
  }

  const SurfacePanels& result() const { return result_; }

 private:
  /// `part` with one corner moved halfway between two of `whole`'s.
  Panel moved(Panel part, int corner, const Panel& whole, int i, int j) {
    const uint32_t a = whole.nodes[i], b = whole.nodes[j];
    const auto [entry, isNew] = middles_.try_emplace(std::minmax(a, b), result_.nodes.size());
    if (isNew) result_.nodes.push_back((result_.nodes[a] + result_.nodes[b]) / 2);
    part.nodes[corner] = entry->second;
    part.places[corner] = (whole.places[i] + whole.places[j]) / 2;
    return part;
  }

  SurfacePanels result_;
  std::map<std::pair<uint32_t, uint32_t>, uint32_t> middles_;
};

}  // namespace

SurfacePanels::SurfacePanels(const ClosedMesh& mesh, size_t budget)
    : center(mesh.bounds().center()), scale(mesh.bounds().unitScale()) {
  for (const Vec3& position : mesh.positions()) nodes.push_back((position - center) * scale);
  constexpr Vec2 kPlaces[] = {{0, 0}, {1, 0}, {0, 1}};
  for (uint32_t t = 0; t < mesh.triangles().size(); ++t) {
    const auto [a, b, c] = mesh.outwardCorners(t);
    const IndexTriangle& vertices = mesh.triangles()[t];
    panels.push_back(
        {{vertices[a], vertices[b], vertices[c]}, t, {kPlaces[a], kPlaces[b], kPlaces[c]}});
  }
  for (double longest = 0.97;; longest *= 0.9) {
    Cutter cutter(*this);
    for (const Panel& panel : panels) cutter.bisect(panel, longest);
    if (cutter.result().panels.size() > budget) return;
    *this = cutter.result();
  }
}

SurfacePanels SurfacePanels::quartered() const {
  Cutter cutter(*this);
  for (const Panel& panel : panels) cutter.quarter(panel);
  return cutter.result();
}

}  // namespace cevian
