#include "interp/methods/harmonic/surface_panels.h"

#include <algorithm>

namespace cevian {
namespace {

/// A sample lies the first share of the way to its panel's middle, and the second share of its
/// width under it. Their ratio is the angle by which it misses the surface, as seen from an edge.
constexpr double kInset = 4e-3, kDepthInWidths = 1e-7;
/// However narrow the panel, rounding must not put a sample on its other side.
constexpr double kDepthInRoundings = 2;
constexpr Vec3 kCornerWeights[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};

SurfacePanels::Edge edgeOf(const SurfacePanels::Panel& panel, int corner) {
  const auto [low, high] = std::minmax(panel.nodes[corner], panel.nodes[(corner + 1) % 3]);
  return {low, high};
}

}  // namespace

SurfacePanels::Place SurfacePanels::Place::inset() const {
  return {panel, mix(weights, Vec3{1, 1, 1} / 3, kInset)};
}

SurfacePanels::Place SurfacePanels::Side::at(double along) const {
  return {panel, mix(kCornerWeights[corner], kCornerWeights[(corner + 1) % 3], along)};
}

SurfacePanels::SurfacePanels(const ClosedMesh& mesh, std::span<const uint32_t> cornerLabels,
                             Vec3 from)
    : origin(from), bounds{mesh.bounds().low - from, mesh.bounds().high - from, false} {
  constexpr Vec2 kPlaces[] = {{0, 0}, {1, 0}, {0, 1}};
  std::vector<uint32_t> nodeOf(std::max(cornerLabels.size(), mesh.positions().size()), UINT32_MAX);
  for (uint32_t t = 0; t < mesh.triangles().size(); ++t) {
    std::array<Vec3, 3> corners = mesh.outwardPositions(t);
    for (Vec3& corner : corners) corner = corner - origin;
    if (!triangleWithArea(corners)) continue;
    Panel panel = {{}, t, {}};
    for (int i = 0; i < 3; ++i) {
      const uint32_t own = mesh.outwardCorners(t)[i];
      uint32_t& node = nodeOf[cornerLabels[mesh.faces().triangleCorners()[t][own]]];
      if (node == UINT32_MAX) {
        node = nodes.size();
        nodes.push_back(corners[i]);
      }
      panel.nodes[i] = node;
      panel.places[i] = kPlaces[own];
    }
    panels.push_back(panel);
  }
}

double SurfacePanels::widthOf(const Panel& panel) const {
  const auto [a, b, c] = cornersOf(panel);
  return length(normalOf(panel)) /
         std::sqrt(std::max({dot(b - a, b - a), dot(c - b, c - b), dot(a - c, a - c)}));
}

Vec2 SurfacePanels::onTriangle(const Place& place) const {
  const auto& [a, b, c] = panels[place.panel].places;
  return a * place.weights.x + b * place.weights.y + c * place.weights.z;
}

Vec3 SurfacePanels::under(const Place& place) const {
  const Panel& panel = panels[place.panel];
  const auto [a, b, c] = cornersOf(panel);
  const double depth = kDepthInWidths * widthOf(panel) + kDepthInRoundings * bounds.rounding();
  return a + ((b - a) * place.weights.y + (c - a) * place.weights.z -
              normalized(normalOf(panel)) * depth);
}

std::vector<SurfacePanels::Place> SurfacePanels::collocationPlaces() const {
  std::vector<Place> places(nodes.size());
  std::vector<double> widths(nodes.size(), -1);
  for (uint32_t p = 0; p < panels.size(); ++p) {
    const double width = widthOf(panels[p]);
    for (int i = 0; i < 3; ++i) {
      // Only a clear lead counts, so that rounding does not decide among equals.
      if (width <= 1.5 * widths[panels[p].nodes[i]]) continue;
      widths[panels[p].nodes[i]] = width;
      places[panels[p].nodes[i]] = Place{p, kCornerWeights[i]}.inset();
    }
  }
  return places;
}

std::vector<SurfacePanels::Side> SurfacePanels::sides() const {
  std::vector<Side> all, chosen;
  all.reserve(3 * panels.size());
  for (uint32_t p = 0; p < panels.size(); ++p) {
    for (int i = 0; i < 3; ++i) all.push_back({edgeOf(panels[p], i), p, i});
  }
  std::ranges::stable_sort(all, {}, &Side::edge);
  for (const Side& side : all) {
    if (chosen.empty() || chosen.back().edge != side.edge) {
      chosen.push_back(side);
    } else if (widthOf(panels[side.panel]) > 1.5 * widthOf(panels[chosen.back().panel])) {
      chosen.back() = side;
    }
  }
  return chosen;
}

std::vector<IndexTriangle> SurfacePanels::triangles() const {
  std::vector<IndexTriangle> result(panels.size());
  std::ranges::transform(panels, result.begin(), &Panel::nodes);
  return result;
}

TriangleSoup SurfacePanels::soup() const {
  TriangleSoup result(bounds);
  result.kernel = SurfaceKernel::kDoubleLayer;
  for (const Panel& panel : panels) {
    const std::optional<Triangle> triangle = result.scaled(cornersOf(panel));
    if (!triangle) continue;
    result.triangles.push_back(*triangle);
    result.meshCorners.push_back(panel.nodes);
  }
  return result;
}

void SurfacePanels::split(std::span<const Edge> edges) {
  const size_t firstMiddle = nodes.size();
  for (const auto [low, high] : edges) nodes.push_back((nodes[low] + nodes[high]) / 2);
  for (size_t p = 0; p < panels.size();) {
    const Panel panel = panels[p];
    int corner = -1;
    size_t middle = 0;
    double longest = 0;
    for (int i = 0; i < 3; ++i) {
      const Edge edge = edgeOf(panel, i);
      const auto found = std::ranges::lower_bound(edges, edge);
      const double size = length(nodes[edge.high] - nodes[edge.low]);
      if (found == edges.end() || *found != edge || size <= longest) continue;
      corner = i;
      middle = firstMiddle + (found - edges.begin());
      longest = size;
    }
    if (corner < 0) {
      ++p;
      continue;
    }
    // Both halves are looked at again, for their other sides.
    const int next = (corner + 1) % 3;
    panels.push_back(panel);
    panels[p].nodes[next] = panels.back().nodes[corner] = middle;
    panels[p].places[next] = panels.back().places[corner] =
        (panel.places[corner] + panel.places[next]) / 2;
  }
}

}  // namespace cevian
