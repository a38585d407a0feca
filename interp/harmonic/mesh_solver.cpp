// A constant flux on each panel matches the data at the panels' centres only, and misses them by up
// to a third at a vertex. That misfit is sampled on finer panels, carried inside by mean value
// interpolation, and added. It changes sign within a panel, so it fades fast, as its harmonic
// extension would.
#include <algorithm>
#include <numeric>

#include "interp/arrays/data_scale.h"
#include "interp/harmonic/dense.h"
#include "interp/harmonic/harmonic.h"
#include "interp/harmonic/surface_panels.h"

namespace cevian {
namespace {

constexpr double kTypicalError = 1e-2;
constexpr size_t kBlock = 64;
/// Beyond this many channels, weights times the misfit are cheaper than its field.
constexpr size_t kMostFieldChannels = 8;

/// Places just under the surface, at unit scale, and the data there.
struct Samples {
  Table points, values;
};

class MeshSolver {
 public:
  MeshSolver(const ClosedMesh& mesh, const Table& values)
      : dataScale_(values), surface_(mesh, kLeastSurfacePanels) {
    const SurfaceWeights weights(mesh);
    const SurfacePanels fine = surface_.quartered();
    std::erase_if(surface_.panels, [&](const Panel& panel) {
      return length(normalOf(surface_, panel)) < kLeastPanelArea;
    });
    nodeValues_ = atNodes(surface_, 0, weights, values).values;
    solveFlux(weights, values);

    Samples samples = atNodes(fine, 1e-3, weights, values);
    misfit_ = std::move(samples.values);
    forEachBlock(samples.points, misfit_,
                 [&](size_t, const SurfaceLayers& layers, std::span<double> rows) {
                   std::vector<double> sums(rows.size());
                   addProduct(layers.single, flux_, sums);
                   addProduct(layers.twofold, nodeValues_, sums);
                   for (size_t i = 0; i < rows.size(); ++i)
                     rows[i] = std::isfinite(sums[i]) ? rows[i] - sums[i] : 0;
                 });
    std::vector<IndexTriangle> triangles(fine.panels.size());
    std::ranges::transform(fine.panels, triangles.begin(), &Panel::nodes);
    const ClosedMesh fineMesh(fine.nodes, triangles);
    if (values.columns() <= kMostFieldChannels) {
      misfitField_ = makeField(fineMesh, {misfit_}, {.tolerance = 1e-3});
    } else {
      misfitWeights_ = makeCoordinates(fineMesh);
    }
  }

  void evaluate(std::span<const double> given, std::span<double> out) const {
    Table points = Table::fromCells(3, {given.begin(), given.end()});
    for (double& cell : points.cells()) cell *= surface_.scale;
    const size_t channels = dataScale_.channels();
    if (misfitField_) {
      misfitField_->evaluate(points.cells(), out);
    } else {
      std::ranges::fill(out, 0.0);
      addProduct(misfitWeights_->weights(points), misfit_, out);
    }
    const SurfaceLayers layers = surfaceLayers(surface_, points.cells());
    addProduct(layers.single, flux_, out);
    addProduct(layers.twofold, nodeValues_, out);
    for (size_t i = 0; i < points.rows(); ++i) {
      const double winding =
          std::accumulate(layers.twofold.row(i).begin(), layers.twofold.row(i).end(), 0.0);
      for (size_t c = 0; c < channels; ++c) {
        out[i * channels + c] =
            std::abs(winding - 1) < 0.01 ? dataScale_.restore(out[i * channels + c], c) : NAN;
      }
    }
  }

 private:
  using Panel = SurfacePanels::Panel;

  static Vec3 normalOf(const SurfacePanels& surface, const Panel& panel) {
    const auto [a, b, c] = panel.nodes;
    return cross(surface.nodes[b] - surface.nodes[a], surface.nodes[c] - surface.nodes[a]);
  }

  /// Sets a row of `samples` to the place with these weights for the panel's corners.
  void sample(const SurfacePanels& surface, const Panel& panel, Vec3 corners,
              const SurfaceWeights& weights, const Table& values, Samples& samples,
              size_t row) const {
    const Vec3 normal = normalOf(surface, panel);
    Vec3 point = normalized(normal) * (-1e-8 * std::sqrt(length(normal)) - 0x1p-40);
    Vec2 place;
    for (int i = 0; i < 3; ++i) {
      point += surface.nodes[panel.nodes[i]] * corners[i];
      place += panel.places[i] * corners[i];
    }
    for (int axis = 0; axis < 3; ++axis) samples.points(row, axis) = point[axis];
    std::vector<VertexShare> shares;
    weights.at(panel.triangle, place.x, place.y, shares);
    for (size_t c = 0; c < values.columns(); ++c) {
      double sum = 0;
      for (const auto& [vertex, weight] : shares)
        sum += weight * dataScale_.normalize(values(vertex, c), c);
      samples.values(row, c) = sum;
    }
  }

  /// Each is `inset` into its node's largest panel, which tells the sides of a seam apart.
  Samples atNodes(const SurfacePanels& surface, double inset, const SurfaceWeights& weights,
                  const Table& values) const {
    Samples samples = {Table(surface.nodes.size(), 3),
                       Table(surface.nodes.size(), values.columns())};
    std::vector<double> areas(surface.nodes.size(), -1);
    for (const Panel& panel : surface.panels) {
      const double area = length(normalOf(surface, panel));
      for (int i = 0; i < 3; ++i) {
        if (area <= 2 * areas[panel.nodes[i]]) continue;
        areas[panel.nodes[i]] = area;
        const Vec3 corner = {double(i == 0), double(i == 1), double(i == 2)};
        sample(surface, panel, mix(corner, Vec3{1, 1, 1} / 3, inset), weights, values, samples,
               panel.nodes[i]);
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

  void solveFlux(const SurfaceWeights& weights, const Table& values) {
    const size_t count = surface_.panels.size();
    Samples centers = {Table(count, 3), Table(count, values.columns())};
    for (size_t p = 0; p < count; ++p)
      sample(surface_, surface_.panels[p], Vec3{1, 1, 1} / 3, weights, values, centers, p);
    flux_ = std::move(centers.values);
    Table matrix(count, count);
    forEachBlock(centers.points, flux_,
                 [&](size_t first, SurfaceLayers layers, std::span<double> rows) {
                   std::ranges::copy(layers.single.cells(), matrix.row(first).begin());
                   for (double& cell : layers.twofold.cells()) cell = -cell;
                   addProduct(layers.twofold, nodeValues_, rows);
                 });
    solveDense(std::move(matrix), flux_);
  }

  DataScale dataScale_;
  SurfacePanels surface_;
  Table nodeValues_, flux_, misfit_;
  std::unique_ptr<Field> misfitField_;
  std::unique_ptr<Coordinates> misfitWeights_;
};

}  // namespace

RowKernel solveHarmonic(const ClosedMesh& domain, const Table& values,
                        const MethodOptions& options) {
  if (options.warn && options.tolerance > 0 && options.tolerance < kTypicalError / 10) {
    options.warn(
        "harmonic in a mesh is accurate to about 1e-2 beside the surface, and 1e-3 further in");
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
