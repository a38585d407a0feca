// A harmonic field in a mesh is a known harmonic function that is near to the data, plus the double
// layer that makes up the difference.
//
// For values at the corners, the known part is their linear trend, which gives linear precision.
// For a texture, it is twice the double layer of the texture itself. Under a flat surface that is
// the answer already, down to single texels, so the panels carry only what the shape adds.

#include "interp/math/monitor.h"
#include "interp/methods/adapters.h"
#include "interp/methods/guards.h"
#include "interp/methods/harmonic/density.h"
#include "interp/methods/harmonic/harmonic.h"
#include "interp/methods/linear_fit.h"
#include "interp/methods/summation/texture/pieces.h"
#include "interp/methods/summation/tree/tree_field.h"

namespace cevian {
namespace {

/// Speed only. A point's gradient costs about as much as so many triangles.
constexpr size_t kWorkOfGradient = 512;
/// Speed only. A task's points in the skin should fill some packets.
constexpr size_t kPointsInTask = 8192;
/// For reports of progress, the skin counts as this share of a batch.
constexpr double kShareOfSkin = 0.5;
/// This is enough to tell winding numbers apart.
constexpr double kRoughTolerance = 1e-2;

struct HarmonicData {
  DataScale scale;
  std::vector<double> lows = {}, highs = {};  ///< No value on the surface lies beyond them.
  /// At (1 - u - v) p0 + u p1 + v p2 on a triangle of the mesh.
  std::function<void(size_t triangle, Vec2 place, std::span<double> row)> onTriangle = {};
  /// One of these two is the known part.
  std::optional<Trend> trend = {};
  std::unique_ptr<Interpolant> textureLayer = {};

  void at(const SurfacePanels& surface, const SurfacePanels::Place& place,
          std::span<double> row) const {
    onTriangle(surface.panels[place.panel].triangle, surface.onTriangle(place), row);
  }

  Table knownAt(std::span<const double> points) const {
    Table known(points.size() / 3, scale.channels());
    if (textureLayer) textureLayer->evaluate(points, known.cells());
    for (size_t i = 0; i < points.size() / 3; ++i) {
      for (size_t c = 0; c < known.columns(); ++c)
        known(i, c) =
            trend ? trend->at(pointAt(points, i), c) : 2 * known(i, c) - scale.restore(0, c);
    }
    return known;
  }

  Table targetAt(const SurfacePanels& surface, std::span<const SurfacePanels::Place> places,
                 const Table& points) const {
    Table target = knownAt(points.cells());
    std::vector<double> given(target.columns());
    for (size_t i = 0; i < places.size(); ++i) {
      at(surface, places[i], given);
      for (size_t c = 0; c < given.size(); ++c)
        target(i, c) = scale.range(c) > 0 ? (given[c] - target(i, c)) / scale.range(c) : 0;
    }
    return target;
  }
};

Effort effortFor(const ClosedMesh& mesh, const HarmonicData& data, const MethodOptions& options) {
  // Speed only. With a texture to integrate at each sample, a round takes so many times as long.
  constexpr double kCostOfTexture = 4;
  Effort effort = effortOfField(double(mesh.triangles().size()), double(options.partCount));
  if (data.textureLayer) effort.work /= kCostOfTexture;
  return effort;
}

class HarmonicField final : public TreeField {
 public:
  HarmonicField(const ClosedMesh& mesh, const Table& cornerValues, HarmonicData data,
                const MethodOptions& options)
      : data_(std::move(data)),
        density_(mesh,
                 SurfacePanels(mesh, firstAlikeCorners(mesh.faces(), weldVertices(mesh.positions()),
                                                       cornerValues)),
                 std::bind_front(&HarmonicData::targetAt, &data_), harmonicAim(options.tolerance),
                 effortFor(mesh, data_, options)),
        skin_(surface(), mesh),
        outside_(options) {
    density_.warnAbove(options.tolerance > 0 ? options.tolerance : kHarmonicPromise, options);
    useTree(density_.layer().meshTree(), density_.treeTolerance());
  }

  size_t channels() const override { return data_.scale.channels(); }
  bool hasGradients() const override { return data_.trend.has_value(); }

 private:
  using Place = SurfacePanels::Place;
  using Zone = MisfitSkin::Zone;

  const SurfacePanels& surface() const { return density_.surface(); }

  void sum(std::span<const double> points, std::span<double> out,
           std::span<double> windings) const override {
    const ReportingScope pass(1 - kShareOfSkin);
    treeValues(density_.layer().meshTree(), density_.treeTolerance(), points, out, windings);
  }

  void finish(std::span<const double> points, std::span<const double> windings,
              std::span<double> out) const override {
    const ReportingScope pass(kShareOfSkin);
    const size_t width = channels();
    forEachChunk(windings.size(), kPointsInTask, [&](size_t begin, size_t end) {
      const size_t count = end - begin;
      countingPoints(count, [&] {
        finishRun(points.subspan(3 * begin, 3 * count), windings.subspan(begin, count),
                  out.subspan(begin * width, count * width));
      });
    });
  }

  void finishRun(std::span<const double> points, std::span<const double> windings,
                 std::span<double> out) const {
    const size_t width = channels();
    const Table known = data_.knownAt(points);
    std::vector<Place> feet;
    std::vector<std::pair<size_t, double>> shares;
    for (size_t i = 0; i < windings.size(); ++i) {
      const Vec3 point = pointAt(points, i);
      const std::span<double> row = out.subspan(i * width, width);
      const auto [zone, place, share] = skin_.footOf(point, windings[i]);
      if (zone == Zone::kOutside || zone == Zone::kOnSurface) {
        data_.at(surface(), place, row);
        if (zone == Zone::kOutside && !outside_.extends()) std::ranges::fill(row, NAN);
        continue;
      }
      density_.layer().finish(point, windings[i], row);
      for (size_t c = 0; c < width; ++c) row[c] = known(i, c) + row[c] * data_.scale.range(c);
      if (zone == Zone::kBuried) {
        removeJumps(place, windings[i] - 1, row);
      } else if (zone == Zone::kInSkin) {
        feet.push_back(place.inset());
        shares.emplace_back(i, share);
      }
    }
    const Table misfit = density_.misfitAt(feet).values;
    for (size_t k = 0; k < shares.size(); ++k) {
      for (size_t c = 0; c < width; ++c)
        out[shares[k].first * width + c] += shares[k].second * misfit(k, c) * data_.scale.range(c);
    }
    // The true field stays in range, so this can only lessen an error.
    for (size_t cell = 0; cell < out.size(); ++cell) {
      if (!std::isnan(out[cell]))
        out[cell] = std::clamp(out[cell], data_.lows[cell % width], data_.highs[cell % width]);
    }
  }

  /// Behind each buried sheet, the potential has jumped by the density there.
  void removeJumps(const Place& foot, double sheets, std::span<double> row) const {
    std::vector<double> given(row.size());
    data_.at(surface(), foot, given);
    const auto [a, b, c] = surface().panels[foot.panel].nodes;
    const Table& density = density_.atNodes();
    for (size_t k = 0; k < row.size(); ++k) {
      double jump = dot(foot.weights, {density(a, k), density(b, k), density(c, k)});
      if (data_.textureLayer) jump += 2 * data_.scale.normalize(given[k], k);
      row[k] -= sheets * jump * data_.scale.range(k);
    }
  }

  void computeGradients(std::span<const double> points, std::span<double> out) const override {
    const size_t width = 3 * channels();
    runInChunks(points, 3, out, kWorkOfGradient, [&](auto some, auto rows) {
      Table inside = Table::fromCells(3, {some.begin(), some.end()});
      const std::vector<double> windings = density_.layer().at(inside, kRoughTolerance).windings;
      std::vector<bool> isDefined(windings.size(), true);
      for (size_t i = 0; i < windings.size(); ++i) {
        const auto [zone, place, share] = skin_.footOf(pointAt(some, i), windings[i]);
        if (zone != Zone::kOutside && zone != Zone::kOnSurface) continue;
        setPoint(inside.cells(), i, surface().under(place.inset()));
        isDefined[i] = zone == Zone::kOnSurface || outside_.extends();
      }
      density_.layer().gradients(inside.cells(), density_.treeTolerance(), rows);
      for (size_t cell = 0; cell < rows.size(); ++cell) {
        const size_t c = cell % width / 3;
        rows[cell] = isDefined[cell / width]
                         ? rows[cell] * data_.scale.range(c) + data_.trend->slope(c)[int(cell % 3)]
                         : NAN;
      }
    });
  }

  HarmonicData data_;
  Density density_;
  MisfitSkin skin_;
  OutsideRule outside_;
};

}  // namespace

std::unique_ptr<Interpolant> harmonicField(const ClosedMesh& mesh, Table&& cornerValues,
                                           const MethodOptions& options) {
  const auto values = std::make_shared<const Table>(std::move(cornerValues));
  HarmonicData data = {DataScale(*values)};
  for (size_t c = 0; c < values->columns(); ++c) {
    data.lows.push_back(data.scale.lowest(c));
    data.highs.push_back(data.scale.highest(c));
  }
  data.onTriangle = [values, weights = SurfaceWeights(mesh)](size_t triangle, Vec2 place,
                                                             std::span<double> row) {
    thread_local std::vector<VertexShare> shares;
    weights.atCorners(triangle, place.x, place.y, shares);
    std::ranges::fill(row, 0.0);
    for (const auto& [corner, weight] : shares) {
      for (size_t c = 0; c < row.size(); ++c) row[c] += weight * (*values)(corner, c);
    }
  };
  data.trend.emplace(mesh, *values);
  return std::make_unique<HarmonicField>(mesh, *values, std::move(data), options);
}

std::unique_ptr<Interpolant> harmonicTextureField(TexturedSurface&& surface,
                                                  const MethodOptions& options) {
  const ClosedMesh& mesh = surface.mesh;
  const auto cellsOf = [](Vec3 color) { return std::vector{color.x, color.y, color.z}; };
  HarmonicData data = {surface.scale, cellsOf(surface.colors.low), cellsOf(surface.colors.high)};
  data.onTriangle = [own = surface.data, faces = mesh.faces()](size_t triangle, Vec2 place,
                                                               std::span<double> row) {
    setPoint(row, 0, own.colorAt(faces, triangle, place));
  };
  // The layer counts twice.
  data.textureLayer =
      integrateTexture(surface, SurfaceKernel::kDoubleLayer,
                       kGuards.shareOfLayer * harmonicAim(options.tolerance) / 2, false);
  return std::make_unique<HarmonicField>(mesh, cornerColors(mesh.faces(), surface.data).values,
                                         std::move(data), options);
}

}  // namespace cevian
