// The checked entry points, which hand over to a coordinate family.

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <iterator>
#include <sstream>
#include <stdexcept>

#include "interp/arrays/batch.h"
#include "interp/domain/closed_mesh.h"
#include "interp/domain/polygon_set.h"
#include "interp/families/adapters.h"
#include "interp/families/layers.h"
#include "interp/families/seams.h"
#include "interp/family.h"

namespace cevian {
namespace {

const std::vector<Family>& families() {
  static const std::vector<Family> all = [] {
    std::vector<Family> list = {meanValueFamily(), wachspressFamily(), discreteHarmonicFamily(),
                                positiveMeanValueFamily(), harmonicFamily()};
    std::ranges::copy(maxEntropyFamilies(), std::back_inserter(list));
    return list;
  }();
  return all;
}

std::string roughDuration(double seconds) {
  std::ostringstream text;
  text << std::fixed << std::setprecision(0);
  if (seconds < 2) {
    text << std::defaultfloat << std::setprecision(2) << seconds << " seconds";
  } else if (seconds < 120) {
    text << seconds << " seconds";
  } else if (seconds < 7200) {
    text << seconds / 60 << " minutes";
  } else {
    text << seconds / 3600 << " hours";
  }
  return text.str();
}

const Family& familyFor(size_t dimension, size_t elements, size_t columns,
                        const MethodOptions& options) {
  if (!(options.tolerance >= 0)) throw std::invalid_argument("the tolerance must not be negative");
  const Family& family = findFamily(options.method);
  if (dimension == 3 && family.meshCoordinates == nullptr) {
    throw MethodError(options.method +
                      " is for polygons only; in a mesh, use harmonic or mean_value");
  }
  if (family.seconds != nullptr) {
    const Workload work = {dimension, double(elements), double(columns),
                           double(options.expectedPoints), options.tolerance};
    requireAffordable(family.seconds(work),
                      std::to_string(elements) + (dimension == 2 ? " edges" : " triangles"),
                      options);
  }
  return family;
}

void requireGradients(bool areThere) {
  if (!areThere) {
    throw MethodError(
        "gradients need mean_value, or a max_entropy method with its own prior; "
        "where shells overlap, also a tolerance of 0");
  }
}

void checkData(const Table& values) {
  if (values.columns() == 0) throw std::invalid_argument("the data have no channels");
  if (!std::ranges::all_of(values.cells(), [](double value) { return std::isfinite(value); })) {
    throw std::invalid_argument("the data hold a number that is not finite");
  }
}

void checkRowPerVertex(const Table& values, size_t vertexCount) {
  if (values.rows() != vertexCount) {
    throw std::invalid_argument("the data have " + std::to_string(values.rows()) + " rows for " +
                                std::to_string(vertexCount) + " vertices");
  }
}

void checkColumns(const Table& points, size_t dimension) {
  if (points.columns() != dimension) {
    throw std::invalid_argument("points need " + std::to_string(dimension) + " columns");
  }
}

Table valuesByCorner(const ClosedMesh& mesh, const CornerData& data) {
  const std::vector<uint32_t>& vertices = mesh.givenFaces().cornerVertices();
  if (data.rows.empty()) {
    checkRowPerVertex(data.values, mesh.positions().size());
  } else if (data.rows.size() != vertices.size()) {
    throw std::invalid_argument("corner data need a row index for each corner of each face");
  }
  Table values(mesh.faces().cornerVertices().size(), data.values.columns());
  for (size_t corner = 0; corner < values.rows(); ++corner) {
    const uint32_t row = (data.rows.empty() ? vertices : data.rows)[mesh.givenCorner(corner)];
    if (row >= data.values.rows()) throw std::invalid_argument("a corner's row is out of range");
    std::ranges::copy(data.values.row(row), values.row(corner).begin());
  }
  return values;
}

}  // namespace

const Family& findFamily(std::string_view name) {
  for (const Family& family : families()) {
    if (family.name == name) return family;
  }
  throw MethodError("unknown method '" + std::string(name) + "'");
}

void requireAffordable(double seconds, const std::string& work, const MethodOptions& options) {
  if (options.timeLimit > 0 && seconds > options.timeLimit) {
    throw CostError(options.method + " would take about " + roughDuration(seconds) + " on " + work +
                    ", which is over the time limit of " + roughDuration(options.timeLimit) +
                    "; mean_value fits");
  }
}

std::vector<std::string> methodNames() {
  std::vector<std::string> names;
  for (const Family& family : families()) names.emplace_back(family.name);
  return names;
}

void Coordinates::weights(std::span<const double> points, std::span<double> out) const {
  checkBatch(points, dimension(), out.size(), vertexCount());
  computeWeights(points, out);
}

Table Coordinates::weights(const Table& points) const {
  checkColumns(points, dimension());
  Table out(points.rows(), vertexCount());
  weights(points.cells(), out.cells());
  return out;
}

void Field::evaluate(std::span<const double> points, std::span<double> out) const {
  checkBatch(points, dimension(), out.size(), channels());
  computeValues(points, out);
}

Table Field::evaluate(const Table& points) const {
  checkColumns(points, dimension());
  Table out(points.rows(), channels());
  evaluate(points.cells(), out.cells());
  return out;
}

void Coordinates::gradients(std::span<const double> points, std::span<double> out) const {
  requireGradients(hasGradients());
  checkBatch(points, dimension(), out.size(), vertexCount() * dimension());
  computeGradients(points, out);
}

Table Coordinates::gradients(const Table& points) const {
  checkColumns(points, dimension());
  Table out(points.rows(), vertexCount() * dimension());
  gradients(points.cells(), out.cells());
  return out;
}

void Field::gradients(std::span<const double> points, std::span<double> out) const {
  requireGradients(hasGradients());
  checkBatch(points, dimension(), out.size(), channels() * dimension());
  computeGradients(points, out);
}

Table Field::gradients(const Table& points) const {
  checkColumns(points, dimension());
  Table out(points.rows(), channels() * dimension());
  gradients(points.cells(), out.cells());
  return out;
}

std::unique_ptr<Coordinates> makeCoordinates(const PolygonSet& domain,
                                             const MethodOptions& options) {
  return familyFor(2, domain.vertexCount(), domain.vertexCount(), options)
      .polygonCoordinates(domain, options);
}

std::unique_ptr<Coordinates> makeCoordinates(const ClosedMesh& domain,
                                             const MethodOptions& options) {
  const Family& family =
      familyFor(3, domain.triangles().size(), domain.positions().size(), options);
  return coordinatesByLayers(domain, options, family.meshCoordinates);
}

std::unique_ptr<Field> makeField(const PolygonSet& domain, const Table& values,
                                 const MethodOptions& options) {
  checkData(values);
  checkRowPerVertex(values, domain.vertexCount());
  const Family& family = familyFor(2, domain.vertexCount(), values.columns(), options);
  if (family.polygonField != nullptr) return family.polygonField(domain, values, options);
  return weightedField(family.polygonCoordinates(domain, options), values);
}

std::unique_ptr<Field> makeField(const ClosedMesh& domain, const CornerData& data,
                                 const MethodOptions& options) {
  checkData(data.values);
  const Family& family = familyFor(3, domain.triangles().size(), data.values.columns(), options);
  return fieldByLayers(domain, options, [&](const ClosedMesh& layer, const MethodOptions& own) {
    Table values = valuesByCorner(layer, data);
    if (family.meshField != nullptr) return family.meshField(layer, std::move(values), own);
    VertexData split = splitAtSeams(layer, values);
    return weightedField(family.meshCoordinates(split.mesh, own), std::move(split.values));
  });
}

}  // namespace cevian
