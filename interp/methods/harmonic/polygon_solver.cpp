// The flux is singular at vertices, so panels are split until the function matches its data between
// the Gauss points too. The error is harmonic, and so nowhere larger than on the boundary.
#include <algorithm>
#include <numeric>
#include <sstream>

#include "interp/geometry/polygon_set.h"
#include "interp/math/data_scale.h"
#include "interp/methods/harmonic/dense.h"
#include "interp/methods/harmonic/edge_panels.h"
#include "interp/methods/harmonic/harmonic.h"

namespace cevian {
namespace {

/// This guards the tolerance. The checked places can miss the peak of an error, so they have to
/// meet this share of it.
constexpr double kShareAtChecks = 0.6;
/// Speed only. Past this share of the budget, another round could add little and is not worth its
/// solve.
constexpr double kFullBudget = 0.85;
/// Speed only. More panels than this stand for a smooth curve, and need a lower order.
constexpr size_t kMostHighOrderPanels = 200;
constexpr double kFinestTolerance = 1e-4;
/// A solve for this many unknowns takes half a minute and 300 MB.
constexpr size_t kUnknownsBudget = 6000;
constexpr int kMostRounds = 12;
/// Where a panel is checked. The largest errors are at its ends.
constexpr double kChecks[] = {1e-4, 0.5, 1 - 1e-4};
constexpr double kGrading = 4;

class PolygonSolver {
 public:
  PolygonSolver(const PolygonSet& domain, const Table& values, const MethodOptions& options)
      : dataScale_(values),
        values_(dataScale_.normalize(values)),
        center_(domain.bounds().center()),
        layers_(firstLayers(Outline(domain), center_)) {
    const double tolerance = std::max(options.tolerance, kFinestTolerance),
                 error = refine(kShareAtChecks * tolerance);
    if (options.warn && error > (options.tolerance > 0 ? options.tolerance : tolerance)) {
      std::ostringstream message;
      message.precision(2);
      message << "harmonic is accurate to " << error
              << " of the data's range here, at worst beside the boundary";
      options.warn(message.str());
    }
  }

  void evaluate(std::span<const double> points, std::span<double> out) const {
    constexpr size_t kBlock = 32;
    const size_t channels = values_.columns();
    std::ranges::fill(out, 0.0);
    for (size_t first = 0; first < points.size() / 2; first += kBlock) {
      const size_t count = std::min(kBlock, points.size() / 2 - first);
      Table singleLayer(count, layers_.unknowns()), doubleLayer(count, values_.rows());
      const std::span<double> rows = out.subspan(first * channels, count * channels);
      for (size_t i = 0; i < count; ++i) {
        const Vec2 point = (Vec2{points[2 * (first + i)], points[2 * (first + i) + 1]} - center_) *
                           layers_.outline().scale;
        layers_.singleLayer(point, singleLayer.row(i));
        layers_.addDoubleLayer(point, doubleLayer.row(i));
        const double winding =
            std::accumulate(doubleLayer.row(i).begin(), doubleLayer.row(i).end(), 0.0);
        if (!(std::abs(winding - 1) < 0.01) || touches(point)) rows[i * channels] = NAN;
      }
      addProduct(singleLayer, flux_, rows);
      addProduct(doubleLayer, values_, rows);
    }
    for (size_t cell = 0; cell < out.size(); ++cell)
      out[cell] = dataScale_.restore(out[cell], cell % channels);
  }

 private:
  bool touches(Vec2 point) const {
    const Outline& outline = layers_.outline();
    return std::ranges::any_of(outline.edges, [&](Outline::Edge edge) {
      const Vec2 from = outline.vertices[edge.from] - point, to = outline.vertices[edge.to] - point;
      return dot(from, to) <= 0 && std::abs(cross(from, to)) <= 0x1p-44 * length(to - from);
    });
  }

  static EdgeLayers firstLayers(Outline outline, Vec2 center) {
    // The smallest panels would be lost in the rounding of distant coordinates.
    for (Vec2& vertex : outline.vertices) vertex = vertex - center * outline.scale;
    std::vector<EdgePanel> panels;
    for (size_t e = 0; e < outline.edges.size(); ++e) {
      const Vec2 side =
          outline.vertices[outline.edges[e].to] - outline.vertices[outline.edges[e].from];
      if (length(side) > 0x1p-30) panels.push_back({e, 0, 1});
    }
    const size_t order = panels.size() <= kMostHighOrderPanels ? 4 : 2;
    return {std::move(outline), std::move(panels), order};
  }

  /// Returns the error.
  double refine(double goal) {
    for (int round = 1;; ++round) {
      Table matrix(layers_.unknowns(), layers_.unknowns());
      std::vector<double> alongs;
      for (const GaussPoint& point : layers_.rule()) alongs.push_back(point.position);
      flux_ = gapsAt(alongs, [&](size_t first, const Table& singleLayer, std::span<double>) {
        std::ranges::copy(singleLayer.cells(), matrix.row(first).begin());
      });
      solveDense(std::move(matrix), flux_);

      const Table gaps = gapsAt(kChecks, [&](size_t, Table singleLayer, std::span<double> rows) {
        for (double& cell : singleLayer.cells()) cell = -cell;
        addProduct(singleLayer, flux_, rows);
      });
      std::vector<double> errors(gaps.rows());
      for (size_t i = 0; i < errors.size(); ++i) {
        for (const double gap : gaps.row(i)) errors[i] = std::max(errors[i], std::abs(gap));
      }
      const double error = std::ranges::max(errors);
      if (error <= goal || round == kMostRounds) return error;
      std::vector<EdgePanel> finer = splitWithinBudget(errors, goal);
      if (finer.size() == layers_.panels().size()) return error;
      layers_ = {layers_.outline(), std::move(finer), layers_.rule().size()};
    }
  }

  /// What the single layer has to supply at these places of each panel. `use` sees its weights for
  /// some places, from the one numbered, and may change their rows.
  Table gapsAt(std::span<const double> alongs,
               const std::function<void(size_t, const Table&, std::span<double>)>& use) const {
    const size_t channels = values_.columns();
    Table gaps(layers_.panels().size() * alongs.size(), channels);
    forEachChunk(gaps.rows(), 64, [&](size_t begin, size_t end) {
      Table singleLayer(end - begin, layers_.unknowns()), doubleLayer(end - begin, values_.rows());
      for (size_t i = begin; i < end; ++i) {
        const EdgePanel& panel = layers_.panels()[i / alongs.size()];
        const double along = mix(panel.from, panel.to, alongs[i % alongs.size()]);
        const Vec2 point = layers_.pointOn(panel.edge, along);
        const std::span<double> row = doubleLayer.row(i - begin);
        layers_.singleLayer(point, singleLayer.row(i - begin));
        layers_.addDoubleLayer(point, row, panel.edge);
        // The edge itself fills half of the view, and so gives half of its data.
        for (double& weight : row) weight = -weight;
        row[layers_.outline().edges[panel.edge].from] += (1 - along) / 2;
        row[layers_.outline().edges[panel.edge].to] += along / 2;
      }
      const std::span<double> rows =
          gaps.cells().subspan(begin * channels, (end - begin) * channels);
      addProduct(doubleLayer, values_, rows);
      use(begin, singleLayer, rows);
    });
    return gaps;
  }

  std::vector<EdgePanel> splitWithinBudget(std::span<const double> errors, double goal) const {
    const size_t count = layers_.panels().size(), order = layers_.rule().size();
    if (count * order > kFullBudget * kUnknownsBudget) return layers_.panels();
    for (;; goal *= 1.5) {
      std::vector<EdgePanel> finer;
      for (size_t p = 0; p < count; ++p)
        split(layers_.panels()[p], errors.subspan(3 * p, 3), goal, finer);
      if (finer.size() * order <= kUnknownsBudget) return finer;
    }
  }

  /// At a vertex, the error shrinks by 2 to 4 each time that its panel shrinks by kGrading.
  void split(const EdgePanel& panel, std::span<const double> errors, double goal,
             std::vector<EdgePanel>& parts) const {
    const double extent =
        length(layers_.pointOn(panel.edge, panel.to) - layers_.pointOn(panel.edge, panel.from));
    std::vector<double> cuts = {0, 1};
    const auto grade = [&](double error, bool isAtStart) {
      for (double size = 1 / kGrading; error > goal && size * extent > 0x1p-32;
           error /= 3, size /= kGrading) {
        cuts.push_back(isAtStart ? size : 1 - size);
      }
    };
    if (panel.from == 0) grade(errors[0], true);
    if (panel.to == 1) grade(errors[2], false);
    if (cuts.size() == 2 && std::ranges::max(errors) > goal && extent > 0x1p-30)
      cuts.push_back(0.5);
    std::ranges::sort(cuts);
    for (size_t i = 1; i < cuts.size(); ++i) {
      parts.push_back(
          {panel.edge, mix(panel.from, panel.to, cuts[i - 1]), mix(panel.from, panel.to, cuts[i])});
    }
  }

  DataScale dataScale_;
  Table values_, flux_;
  Vec2 center_;
  EdgeLayers layers_;
};

}  // namespace

RowKernel solveHarmonic(const PolygonSet& domain, const Table& values,
                        const MethodOptions& options) {
  const auto solver = std::make_shared<const PolygonSolver>(domain, values, options);
  return [solver](auto points, auto out) { solver->evaluate(points, out); };
}

}  // namespace cevian
