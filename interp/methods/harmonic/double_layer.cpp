#include "interp/methods/harmonic/double_layer.h"

#include "interp/math/monitor.h"
#include "interp/methods/summation/field_gradients.h"
#include "interp/methods/summation/tree/tree_values.h"

namespace cevian {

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
