// All harmonic weights in a mesh. A few channels of random data choose the panels, and show what
// error they leave. One dense solve then gives the density for each vertex.

#include <numeric>
#include <random>

#include "interp/methods/adapters.h"
#include "interp/methods/harmonic/dense.h"
#include "interp/methods/harmonic/density.h"
#include "interp/methods/harmonic/double_layer.h"
#include "interp/methods/harmonic/harmonic.h"
#include "interp/methods/linear_fit.h"

namespace cevian {
namespace {

/// With so many, hardly any edge has nearly equal data at its ends in all of them.
constexpr size_t kProbeChannels = 3;
/// Speed only. So many points share one product of matrices.
constexpr size_t kRowsInProduct = 64;

/// Between -1/2 and 1/2, and the same with any standard library.
Table probeValues(size_t vertices) {
  std::minstd_rand random;
  Table values(vertices, kProbeChannels);
  for (double& value : values.cells()) value = double(random()) / std::minstd_rand::max() - 0.5;
  return DataScale(values).normalize(values);
}

class HarmonicWeights {
 public:
  HarmonicWeights(const ClosedMesh& mesh, const MethodOptions& options)
      : weights_(mesh),
        fit_(mesh),
        probe_(refined(mesh, harmonicAim(options.tolerance))),
        soup_(surface().soup()),
        skin_(surface(), mesh) {
    if (options.tolerance > 0) probe_.warnAbove(options.tolerance, options);
    solve();
  }

  /// A row is NaN outside the mesh, and on it.
  void weigh(std::span<const double> points, std::span<double> out) const {
    const size_t count = points.size() / 3, vertices = densities_.columns();
    Table own(count, 3);
    for (size_t i = 0; i < count; ++i)
      setPoint(own.cells(), i, pointAt(points, i) - surface().origin);
    std::ranges::fill(out, 0.0);
    std::vector<double> windings;
    Table rows = potentialsAt(own.cells(), windings);

    std::vector<Place> feet;
    std::vector<std::pair<size_t, double>> shares;
    for (size_t i = 0; i < count; ++i) {
      const auto [zone, place, share] = skin_.footOf(pointAt(own.cells(), i), windings[i]);
      if (zone == Zone::kOutside || zone == Zone::kOnSurface) {
        out[i * vertices] = NAN;
      } else if (zone == Zone::kBuried) {
        // Behind each buried sheet, the potential has jumped by the density there.
        for (int k = 0; k < 3; ++k)
          rows(i, surface().panels[place.panel].nodes[k]) -= (windings[i] - 1) * place.weights[k];
      } else if (zone == Zone::kInSkin) {
        feet.push_back(place.inset());
        shares.emplace_back(i, share);
      }
    }
    const Table atFeet = potentialsAt(pointsUnder(surface(), feet).cells(), windings);
    for (size_t k = 0; k < feet.size(); ++k) {
      if (windings[k] != 1) continue;
      const auto [i, share] = shares[k];
      for (size_t node = 0; node < rows.columns(); ++node) rows(i, node) -= share * atFeet(k, node);
      addShares(feet[k], share, out.subspan(i * vertices, vertices));
    }
    addProduct(rows, densities_, out);
    fit_.mendWeights(points, out);
  }

 private:
  using Place = SurfacePanels::Place;
  using Zone = MisfitSkin::Zone;

  const SurfacePanels& surface() const { return probe_.surface(); }

  /// Around the origin, the result does not depend on where the mesh lies.
  Density refined(const ClosedMesh& mesh, double aim) const {
    SurfacePanels panels(mesh, mesh.faces().cornerVertices(), mesh.bounds().center());
    const size_t spare = kLeastNodesOfWeights - std::min(kLeastNodesOfWeights, panels.nodes.size());
    const auto target = [this, values = probeValues(mesh.positions().size())](
                            const SurfacePanels& surface, std::span<const Place> places,
                            const Table& /*points*/) {
      Table rows(places.size(), kProbeChannels);
      for (size_t i = 0; i < places.size(); ++i) {
        for (const auto& [vertex, weight] : sharesAt(surface, places[i])) {
          for (size_t c = 0; c < kProbeChannels; ++c) rows(i, c) += weight * values(vertex, c);
        }
      }
      return rows;
    };
    return {mesh, std::move(panels), target, aim, {spare, HUGE_VAL}};
  }

  std::vector<VertexShare> sharesAt(const SurfacePanels& surface, const Place& place) const {
    std::vector<VertexShare> shares;
    const Vec2 within = surface.onTriangle(place);
    weights_.at(surface.panels[place.panel].triangle, within.x, within.y, shares);
    return shares;
  }

  void addShares(const Place& place, double factor, std::span<double> row) const {
    for (const auto& [vertex, weight] : sharesAt(surface(), place)) row[vertex] += factor * weight;
  }

  /// A column for each node, with the cavities' sources.
  Table potentialsAt(std::span<const double> points, std::vector<double>& windings) const {
    Table rows = layerRows(soup_, surface().nodes.size(), points);
    windings.resize(points.size() / 3);
    for (size_t i = 0; i < windings.size(); ++i)
      windings[i] = std::round(std::accumulate(rows.row(i).begin(), rows.row(i).end(), 0.0));
    probe_.cavities().forEachShare(surface(), [&](uint32_t cavity, uint32_t node, double share) {
      for (size_t i = 0; i < windings.size(); ++i)
        rows(i, node) += share * probe_.cavities().potential(cavity, pointAt(points, i));
    });
    return rows;
  }

  void solve() {
    const std::vector<Place> places = surface().collocationPlaces();
    const Table points = pointsUnder(surface(), places);
    Table matrix(places.size(), places.size());
    densities_ = Table(places.size(), weights_.mesh().positions().size());
    forEachChunk(places.size(), kRowsInProduct, [&](size_t begin, size_t end) {
      std::vector<double> windings;
      const Table rows =
          potentialsAt(points.cells().subspan(3 * begin, 3 * (end - begin)), windings);
      std::ranges::copy(rows.cells(), matrix.row(begin).begin());
      for (size_t i = begin; i < end; ++i) addShares(places[i], 1, densities_.row(i));
    });
    for (const auto& [node, neighbors] : probe_.buried()) {
      // The rest of the mean goes to the node's own data, which keeps the weights' sum at 1.
      for (double& share : densities_.row(node)) share *= 1 - Density::kBuriedDecay;
      std::ranges::fill(matrix.row(node), 0.0);
      matrix(node, node) = 1;
      for (const uint32_t other : neighbors)
        matrix(node, other) -= Density::kBuriedDecay / double(neighbors.size());
    }
    solveDense(std::move(matrix), densities_);
  }

  SurfaceWeights weights_;
  LinearFit fit_;
  Density probe_;
  TriangleSoup soup_;
  MisfitSkin skin_;
  Table densities_;  ///< A row for each node, and a column for each vertex.
};

}  // namespace

std::unique_ptr<Interpolant> harmonicWeights(const ClosedMesh& mesh, const MethodOptions& options) {
  const auto weights = std::make_shared<const HarmonicWeights>(mesh, options);
  const auto weigh = [weights, columns = mesh.positions().size()](std::span<const double> points,
                                                                  std::span<double> out) {
    for (size_t first = 0; 3 * first < points.size(); first += kRowsInProduct) {
      const size_t count = std::min(kRowsInProduct, points.size() / 3 - first);
      weights->weigh(points.subspan(3 * first, 3 * count),
                     out.subspan(first * columns, count * columns));
    }
  };
  return insideField(Boundary(mesh), {weigh}, options);
}

}  // namespace cevian
