#include <algorithm>

#include "interp/math/chebyshev/cell_descent.h"
#include "interp/math/chebyshev/chebyshev_patch.h"
#include "interp/methods/guards.h"
#include "interp/methods/mean_value/polygon/polygon_kernels.h"

namespace cevian {
namespace {

/// Speed only. A cell is not halved once it has no more than this many points for each of its grid.
constexpr double kLastCellInGrids = 4;
/// A cell's diagonal is at least this many times what rounding moves its points.
constexpr double kDiagonalInRoundings = 100;
/// With a larger sum of weights a point is all but on an edge, where the exact sums take more care.
constexpr double kLargestWeightSum = 0x1p40;

/// Speed only. The Chebyshev points along each axis: each further digit takes one and a half.
int orderFor(double tolerance) {
  return std::max(5, int(std::ceil(1.4 - 1.5 * std::log10(tolerance))));
}

/// The sums over the edges that a cell and its ancestors have taken, as polynomials.
struct FarSums {
  ChebyshevPatch patch;
  double error;
  double radius;  ///< Of the cell that took them.
};

/// Sums edges for CellDescent. A point whose error is too large beside its sum of weights is summed
/// again exactly.
struct PolygonCells {
  using Edges = std::vector<PolygonEdge>;
  using Descent = CellDescent<PolygonCells, Edges, FarSums>;

  void run() const {
    std::vector<PolygonEdge> edges;
    for (size_t p = 0, first = 0; p < domain.polygons.size();
         first += domain.polygons[p++].size()) {
      const Polygon& polygon = domain.polygons[p];
      for (size_t i = 0; i < polygon.size(); ++i) {
        const size_t next = (i + 1) % polygon.size();
        edges.push_back({polygon[i], polygon[next], uint32_t(first + i), uint32_t(first + next),
                         domain.orientations[p]});
      }
    }
    std::vector<SortedPoint> sorted(points.size() / 2);
    for (uint32_t row = 0; row < sorted.size(); ++row)
      sorted[row] = SortedPoint::at(placeOf(row), row);
    const double gridSize = order * order;
    Descent{*this, gridSize + 1, kLastCellInGrids * gridSize}.run(sorted, edges);
  }

  Vec3 placeOf(size_t row) const {
    return {points[2 * row] * domain.scale - origin.x,
            points[2 * row + 1] * domain.scale - origin.y, 0};
  }

  Descent::Taken takeFarSources(const PointCell& cell, const Edges& edges,
                                const FarSums* inherited) const {
    const Box3& box = cell.box;
    // The cell's box is that of rounded places, so the grid is padded to hold the true ones.
    const double pad = 0x1p-22 * (maxComponent(max(box.high, -box.low)) + 0x1p-20 * length(origin));
    if (!(box.diagonal() > kDiagonalInRoundings * pad && pad < 1e10)) return std::nullopt;
    const ChebyshevGrid grid = {{box.low - Vec3{pad, pad, 0}, box.high + Vec3{pad, pad, 0}, false},
                                {order, order, 1}};
    const Vec3 half = grid.box.size() / 2;
    const Vec2 center = origin + Vec2{grid.box.center().x, grid.box.center().y};
    const double reach = kGuards.planeSeparation * maxComponent(half);
    Edges distant, near;
    distant.reserve(edges.size());
    for (const PolygonEdge& edge : edges) {
      const Vec2 low = min(edge.from, edge.to) - center, high = max(edge.from, edge.to) - center;
      const Vec2 gap = max(max(low, high * -1) - Vec2{half.x, half.y}, Vec2{});
      (dot(gap, gap) >= reach * reach ? distant : near).push_back(edge);
    }
    if (distant.empty()) return std::nullopt;
    const Columns places = grid.points();
    Columns sums = sumsOf(inherited, places);
    addEdges(distant, values, origin, places, sums);
    ChebyshevPatch patch(grid, sums);
    const double error = patch.tail(kGuards.planeDecay) / (kGuards.planeDecay - 1) +
                         (inherited != nullptr ? inherited->error : 0);
    return std::pair(FarSums{std::move(patch), error, box.diagonal() / 2}, std::move(near));
  }

  Columns sumsOf(const FarSums* far, const Columns& places) const {
    return far != nullptr ? far->patch.evaluate(places)
                          : Columns(places.points(), values.columns() + 1);
  }

  void finishCell(const PointCell& cell, const Edges& edges, const FarSums* far) const {
    const std::span<const SortedPoint> items = cell.points;
    const Columns places =
        Columns::ofPoints(items.size(), [&](size_t i) { return placeOf(items[i].row); });
    Columns sums = sumsOf(far, places);
    addEdges(edges, values, origin, places, sums);
    const size_t channels = values.columns();
    const double error = far != nullptr ? far->error : 0;
    std::vector<double> again;
    std::vector<size_t> rows;
    for (size_t i = 0; i < items.size(); ++i) {
      const size_t row = items[i].row;
      const double weight = std::abs(sums[0][i]), inverse = 1 / sums[0][i];
      double largest = 0;
      for (size_t c = 0; c < channels; ++c)
        largest = std::max(largest, std::abs(out[row * channels + c] = sums[c + 1][i] * inverse));
      if (weight < kLargestWeightSum && error * (1 + largest) < tolerance * weight) continue;
      again.insert(again.end(), {points[2 * row], points[2 * row + 1]});
      rows.push_back(row);
    }
    if (rows.empty()) return;
    Table exact(rows.size(), channels);
    polygonValues(domain, values, again, exact.cells());
    for (size_t i = 0; i < rows.size(); ++i)
      std::ranges::copy(exact.row(i), &out[rows[i] * channels]);
  }

  const ScaledPolygons& domain;
  const Table& values;
  double tolerance;
  std::span<const double> points;
  std::span<double> out;
  int order = orderFor(tolerance);
  Vec2 origin = domain.polygons[0][0];
};

}  // namespace

void polygonValuesByCells(const ScaledPolygons& domain, const Table& values, double tolerance,
                          std::span<const double> points, std::span<double> out) {
  if (!points.empty()) PolygonCells{domain, values, tolerance, points, out}.run();
}

}  // namespace cevian
