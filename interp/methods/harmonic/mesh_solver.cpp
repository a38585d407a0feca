// A constant flux on each panel matches the data at the panels' centres only, and misses them by up
// to a third at a vertex. That misfit is sampled on finer panels, carried inside by mean value
// interpolation, and added. It changes sign within a panel, so it fades fast, as its harmonic
// extension would. What is left between the samples is taken from the nearest point of the surface.
#include <algorithm>
#include <numeric>

#include "interp/math/data_scale.h"
#include "interp/methods/family.h"
#include "interp/methods/harmonic/dense.h"
#include "interp/methods/harmonic/harmonic.h"
#include "interp/methods/harmonic/surface_panels.h"

namespace cevian {
namespace {

/// Images ask for this tolerance by default, so only a tighter one gets a warning.
constexpr double kLeastQuietTolerance = 1e-3;
constexpr size_t kBlock = 64;
constexpr Vec3 kCenter = {1.0 / 3, 1.0 / 3, 1.0 / 3};
/// The misfit between the boundary's samples reaches this many panel sizes into the solid.
constexpr double kSkinDepth = 0.7;
/// Beyond this many channels, weights times the misfit are cheaper than its field.
constexpr size_t kMostFieldChannels = 8;

/// Places just under the surface, at unit scale, and the data there.
struct Samples {
  Table points, values;
};

/// How often the surface wraps around a point: 2 where it passes through itself, NaN on it.
double windingAt(const SurfaceLayers& layers, size_t row) {
  const double sum =
      std::accumulate(layers.doubleLayer.row(row).begin(), layers.doubleLayer.row(row).end(), 0.0);
  return std::abs(sum - std::round(sum)) < 0.01 ? std::round(sum) : NAN;
}

class MeshSolver {
 public:
  MeshSolver(const ClosedMesh& mesh, Table values)
      : dataScale_(values),
        values_(std::move(values)),
        weights_(mesh),
        surface_(mesh, kLeastSurfacePanels) {
    const SurfacePanels fine = surface_.quartered();
    std::erase_if(surface_.panels, [&](const Panel& panel) {
      return length(surface_.normalOf(panel)) < kLeastPanelArea;
    });
    nodeValues_ = atNodes(surface_, 0).values;
    measureSkin();
    solveFlux();
    sampleMisfit(fine);
  }

  void evaluate(std::span<const double> given, std::span<double> out) const {
    Table points = Table::fromCells(3, {given.begin(), given.end()});
    for (size_t cell = 0; cell < given.size(); ++cell)
      points.cells()[cell] = (given[cell] - surface_.center[int(cell % 3)]) * surface_.scale;
    Table values = interior(points);
    mendSkin(points, values);
    for (size_t cell = 0; cell < out.size(); ++cell)
      out[cell] = dataScale_.restore(values.cells()[cell], cell % channels());
  }

 private:
  using Panel = SurfacePanels::Panel;

  struct Ball {
    Vec3 center;
    double radius;
  };

  size_t channels() const { return values_.columns(); }

  /// Green's identity counts each sheet that a point is in. NaN outside.
  Table layerSums(const SurfaceLayers& layers) const {
    Table sums(layers.singleLayer.rows(), channels());
    addProduct(layers.singleLayer, flux_, sums.cells());
    addProduct(layers.doubleLayer, nodeValues_, sums.cells());
    for (size_t i = 0; i < sums.rows(); ++i) {
      const double winding = windingAt(layers, i);
      for (double& sum : sums.row(i)) sum /= winding > 0 ? winding : NAN;
    }
    return sums;
  }

  Table interior(const Table& points) const {
    Table values = layerSums(surfaceLayers(surface_, points.cells()));
    if (misfitField_) {
      std::ranges::transform(values.cells(), misfitField_->evaluate(points).cells(),
                             values.cells().begin(), std::plus());
    } else {
      addProduct(misfitWeights_->weights(points), misfit_, values.cells());
    }
    return values;
  }

  void measureSkin() {
    skinDepths_.resize(surface_.nodes.size());
    for (const Panel& panel : surface_.panels) {
      const double depth = kSkinDepth * std::sqrt(length(surface_.normalOf(panel)));
      for (const uint32_t node : panel.nodes)
        skinDepths_[node] = std::max(skinDepths_[node], depth);
    }
    for (const Panel& panel : surface_.panels) {
      Ball ball = {{}, 0};
      for (const uint32_t node : panel.nodes) ball.center += surface_.nodes[node] / 3;
      for (const uint32_t node : panel.nodes)
        ball.radius =
            std::max(ball.radius, length(surface_.nodes[node] - ball.center) + skinDepths_[node]);
      skinBalls_.push_back(ball);
    }
  }

  struct Foot {
    const Panel* panel = nullptr;
    Vec3 corners = {};
    double depth = 1;  ///< Over the skin's.
  };

  Foot footOf(Vec3 point) const {
    Foot foot;
    for (size_t p = 0; p < skinBalls_.size(); ++p) {
      const Vec3 offset = point - skinBalls_[p].center;
      if (dot(offset, offset) > skinBalls_[p].radius * skinBalls_[p].radius) continue;
      const auto [a, b, c] = surface_.panels[p].nodes;
      const auto [u, v, position] =
          nearestOnTriangle(surface_.nodes[a], surface_.nodes[b], surface_.nodes[c], point);
      const Vec3 corners = {1 - u - v, u, v};
      const double depth =
          length(position - point) / dot(corners, {skinDepths_[a], skinDepths_[b], skinDepths_[c]});
      if (depth < foot.depth) foot = {&surface_.panels[p], corners, depth};
    }
    return foot;
  }

  void mendSkin(const Table& points, Table& values) const {
    std::vector<std::pair<size_t, Foot>> feet;
    for (size_t i = 0; i < points.rows(); ++i) {
      const Foot foot = footOf({points(i, 0), points(i, 1), points(i, 2)});
      if (foot.panel != nullptr) feet.emplace_back(i, foot);
    }
    if (feet.empty()) return;
    Samples samples = {Table(feet.size(), 3), Table(feet.size(), channels())};
    for (size_t k = 0; k < feet.size(); ++k)
      sample(surface_, *feet[k].second.panel, mix(feet[k].second.corners, kCenter, 1e-5), samples,
             k);
    const Table reached = interior(samples.points);
    for (size_t k = 0; k < feet.size(); ++k) {
      if (!std::isfinite(reached(k, 0))) continue;
      const double share = std::pow(1 - feet[k].second.depth, 3);
      for (size_t c = 0; c < channels(); ++c)
        values(feet[k].first, c) += share * (samples.values(k, c) - reached(k, c));
    }
  }

  void sampleMisfit(const SurfacePanels& fine) {
    Samples samples = atNodes(fine, 1e-3);
    misfit_ = std::move(samples.values);
    forEachBlock(
        samples.points, misfit_, [&](size_t, const SurfaceLayers& layers, std::span<double> rows) {
          std::ranges::transform(
              rows, layerSums(layers).cells(), rows.begin(),
              [](double datum, double sum) { return std::isfinite(sum) ? datum - sum : 0; });
        });
    std::vector<IndexTriangle> triangles(fine.panels.size());
    std::ranges::transform(fine.panels, triangles.begin(), &Panel::nodes);
    const ClosedMesh fineMesh(fine.nodes, triangles);
    if (channels() <= kMostFieldChannels) {
      misfitField_ = meanValueFamily().meshField(fineMesh, valuesByCorner(fineMesh, {misfit_}),
                                                 {.tolerance = 1e-3});
    } else {
      misfitWeights_ = meanValueFamily().meshCoordinates(fineMesh, {});
    }
  }

  /// Sets a row of `samples` to the place with these weights for the panel's corners.
  void sample(const SurfacePanels& surface, const Panel& panel, Vec3 corners, Samples& samples,
              size_t row) const {
    const Vec3 normal = surface.normalOf(panel);
    Vec3 point = normalized(normal) * (-1e-8 * std::sqrt(length(normal)) - 0x1p-40);
    Vec2 place;
    for (int i = 0; i < 3; ++i) {
      point += surface.nodes[panel.nodes[i]] * corners[i];
      place += panel.places[i] * corners[i];
    }
    for (int axis = 0; axis < 3; ++axis) samples.points(row, axis) = point[axis];
    std::vector<VertexShare> shares;
    weights_.at(panel.triangle, place.x, place.y, shares);
    for (size_t c = 0; c < channels(); ++c) {
      double sum = 0;
      for (const auto& [vertex, weight] : shares)
        sum += weight * dataScale_.normalize(values_(vertex, c), c);
      samples.values(row, c) = sum;
    }
  }

  /// Each is `inset` into its node's largest panel, which tells the sides of a seam apart.
  Samples atNodes(const SurfacePanels& surface, double inset) const {
    Samples samples = {Table(surface.nodes.size(), 3), Table(surface.nodes.size(), channels())};
    std::vector<double> areas(surface.nodes.size(), -1);
    for (const Panel& panel : surface.panels) {
      const double area = length(surface.normalOf(panel));
      for (int i = 0; i < 3; ++i) {
        if (area <= 2 * areas[panel.nodes[i]]) continue;
        areas[panel.nodes[i]] = area;
        const Vec3 corner = {double(i == 0), double(i == 1), double(i == 2)};
        sample(surface, panel, mix(corner, kCenter, inset), samples, panel.nodes[i]);
      }
    }
    return samples;
  }

  template <class Use>
  void forEachBlock(const Table& points, Table& rows, const Use& use) const {
    forEachChunk(points.rows(), kBlock, [&](size_t begin, size_t end) {
      use(begin, surfaceLayers(surface_, points.cells().subspan(3 * begin, 3 * (end - begin))),
          rows.cells().subspan(begin * rows.columns(), (end - begin) * rows.columns()));
    });
  }

  void solveFlux() {
    const size_t count = surface_.panels.size();
    Samples centers = {Table(count, 3), Table(count, channels())};
    for (size_t p = 0; p < count; ++p) sample(surface_, surface_.panels[p], kCenter, centers, p);
    flux_ = std::move(centers.values);
    Table matrix(count, count);
    forEachBlock(centers.points, flux_,
                 [&](size_t first, SurfaceLayers layers, std::span<double> rows) {
                   std::ranges::copy(layers.singleLayer.cells(), matrix.row(first).begin());
                   for (size_t i = 0; i < layers.doubleLayer.rows(); ++i) {
                     const double winding = windingAt(layers, i);
                     // A centre that touches another sheet says nothing, and its panel gets no
                     // flux.
                     if (std::isnan(winding)) {
                       std::ranges::fill(layers.doubleLayer.row(i), 0.0);
                       for (size_t p = 0; p < count; ++p)
                         matrix(first + i, p) = p == first + i ? 1 : 0;
                     }
                     for (double& datum : rows.subspan(i * channels(), channels()))
                       datum *= std::isnan(winding) ? 0 : winding;
                   }
                   for (double& cell : layers.doubleLayer.cells()) cell = -cell;
                   addProduct(layers.doubleLayer, nodeValues_, rows);
                 });
    solveDense(std::move(matrix), flux_);
  }

  DataScale dataScale_;
  Table values_;
  SurfaceWeights weights_;
  SurfacePanels surface_;
  std::vector<double> skinDepths_;  ///< By node.
  std::vector<Ball> skinBalls_;     ///< Around each panel and its skin.
  Table nodeValues_, flux_, misfit_;
  std::unique_ptr<Interpolant> misfitField_;
  std::unique_ptr<Coordinates> misfitWeights_;
};

}  // namespace

RowKernel solveHarmonic(const ClosedMesh& domain, const Table& values,
                        const MethodOptions& options) {
  if (options.warn && options.tolerance > 0 && options.tolerance < kLeastQuietTolerance) {
    options.warn("harmonic in a mesh is accurate to 1e-2 only, whatever the tolerance");
  }
  const auto solver = std::make_shared<const MeshSolver>(domain, values);
  return [solver](std::span<const double> points, std::span<double> out) {
    const size_t count = points.size() / 3, columns = out.size() / count;
    for (size_t first = 0; first < count; first += kBlock) {
      const size_t used = std::min(kBlock, count - first);
      solver->evaluate(points.subspan(3 * first, 3 * used),
                       out.subspan(first * columns, used * columns));
    }
  };
}

}  // namespace cevian
