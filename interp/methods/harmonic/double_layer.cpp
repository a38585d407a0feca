#include "interp/methods/harmonic/double_layer.h"

#include <map>

#include "interp/geometry/triangle_search.h"
#include "interp/math/monitor.h"
#include "interp/methods/summation/field_gradients.h"
#include "interp/methods/summation/tree/tree_values.h"

namespace cevian {
namespace {

/// Speed only. A source far from its wall needs the fewest panels, and so many places are tried.
constexpr size_t kSourceCandidates = 32;

/// The panels of each shell that is wound around a void.
std::vector<std::vector<uint32_t>> wallsOfCavities(const ClosedMesh& mesh,
                                                   const SurfacePanels& surface) {
  const std::vector<HalfEdge> halves =
      sortedHalfEdges(weldTriangles(mesh.positions(), mesh.triangles()));
  DisjointSets shells(mesh.triangles().size());
  forEachEdge(halves, [&](std::span<const HalfEdge> edge) {
    for (const HalfEdge& half : edge) shells.join(edge[0].triangle, half.triangle);
  });
  std::map<uint32_t, std::vector<uint32_t>> members;
  for (uint32_t p = 0; p < surface.panels.size(); ++p)
    members[shells.rootOf(surface.panels[p].triangle)].push_back(p);
  std::vector<std::vector<uint32_t>> walls;
  for (auto& [shell, panels] : members) {
    const Vec3 origin = surface.nodes[surface.panels[panels[0]].nodes[0]];
    double volume = 0;
    for (const uint32_t p : panels) {
      const SurfacePanels::Panel& panel = surface.panels[p];
      volume += dot(surface.nodes[panel.nodes[0]] - origin, surface.normalOf(panel));
    }
    if (volume < 0) walls.push_back(std::move(panels));
  }
  return walls;
}

}  // namespace

Cavities::Cavities(const ClosedMesh& mesh, const SurfacePanels& surface) {
  const std::vector<std::vector<uint32_t>> walls = wallsOfCavities(mesh, surface);
  if (walls.empty()) return;
  cavityOf_.resize(mesh.triangles().size(), kNone);
  const TriangleSearch search(surface.nodes, surface.triangles());
  for (const std::vector<uint32_t>& wall : walls) {
    Source source;
    for (size_t i = 0; i < wall.size(); i += 1 + wall.size() / kSourceCandidates) {
      // Halfway across the void, from just in front of the wall.
      const SurfacePanels::Panel& panel = surface.panels[wall[i]];
      const auto [a, b, c] = surface.cornersOf(panel);
      const Vec3 normal = normalized(surface.normalOf(panel));
      const Vec3 start = (a + b + c) / 3 + normal * (1e-6 * surface.widthOf(panel));
      const double across = search.firstOnRay(start, normal).cost;
      if (!std::isfinite(across)) continue;
      const Vec3 position = start + normal * (across / 2);
      const double clearance = search.nearest(position).cost;
      if (clearance > source.clearance) source = {position, clearance};
    }
    if (source.clearance == 0) continue;
    for (const uint32_t p : wall) {
      cavityOf_[surface.panels[p].triangle] = sources_.size();
      source.twiceArea += length(surface.normalOf(surface.panels[p]));
    }
    sources_.push_back(source);
  }
}

Table Cavities::strengthsOf(const SurfacePanels& surface, const Table& density) const {
  Table strengths(count(), density.columns());
  forEachShare(surface, [&](uint32_t cavity, uint32_t node, double share) {
    for (size_t c = 0; c < density.columns(); ++c) strengths(cavity, c) += share * density(node, c);
  });
  return strengths;
}

double Cavities::potential(size_t cavity, Vec3 point) const {
  const Source& source = sources_[cavity];
  return source.clearance / std::max(length(point - source.position), source.clearance / 2);
}

Vec3 Cavities::gradient(size_t cavity, Vec3 point) const {
  const Vec3 offset = point - sources_[cavity].position;
  return offset * (-potential(cavity, point) / dot(offset, offset));
}

DoubleLayer::DoubleLayer(const SurfacePanels& surface, const Cavities& cavities)
    : surface_(surface), cavities_(cavities), soup_(surface.soup()) {
  sortForTree(soup_);
}

void DoubleLayer::setDensity(const Table& density) {
  scale_ = DataScale(density);
  strengths_ = cavities_.strengthsOf(surface_, density);
  if (values_.columns() == 0) values_ = Table(3 * soup_.triangles.size(), density.columns());
  for (size_t corner = 0, count = values_.rows(); corner < count; ++corner) {
    const uint32_t node = soup_.meshCorners[corner / 3][corner % 3];
    for (size_t c = 0; c < density.columns(); ++c)
      values_(corner, c) = scale_.normalize(density(node, c), c);
  }
  if (tree_.nodes.empty()) {
    tree_ = buildTree(soup_, values_);
  } else {
    refillTree(tree_, soup_, values_);
  }
}

double DoubleLayer::widestRange() const {
  double widest = 0;
  for (size_t c = 0; c < scale_.channels(); ++c) widest = std::max(widest, scale_.range(c));
  return widest;
}

DoubleLayer::Potentials DoubleLayer::at(const Table& points, double tolerance) const {
  Potentials result = {Table(points.rows(), values_.columns()), std::vector<double>(points.rows())};
  const ReportingScope silent(0.0);
  treeValues(meshTree(), tolerance, points.cells(), result.values.cells(), result.windings);
  for (size_t i = 0; i < result.windings.size(); ++i)
    finish(pointAt(points.cells(), i), result.windings[i], result.values.row(i));
  return result;
}

void DoubleLayer::finish(Vec3 point, double winding, std::span<double> row) const {
  for (size_t c = 0; c < row.size(); ++c)
    row[c] = winding * scale_.restore(0, c) + row[c] * scale_.range(c);
  for (size_t cavity = 0; cavity < cavities_.count(); ++cavity) {
    const double potential = cavities_.potential(cavity, point);
    for (size_t c = 0; c < row.size(); ++c) row[c] += potential * strengths_(cavity, c);
  }
}

void DoubleLayer::gradients(std::span<const double> points, double tolerance,
                            std::span<double> out) const {
  meshFieldGradients({soup_, values_, &tree_, FacePatches(), Table()}, tolerance, points, out);
  const size_t channels = values_.columns();
  for (size_t cell = 0; cell < out.size(); ++cell) {
    const size_t c = cell / 3 % channels;
    out[cell] *= scale_.range(c);
    for (size_t cavity = 0; cavity < cavities_.count(); ++cavity) {
      const Vec3 slope = cavities_.gradient(cavity, pointAt(points, cell / 3 / channels));
      out[cell] += slope[int(cell % 3)] * strengths_(cavity, c);
    }
  }
}

}  // namespace cevian
