// The checked entry points, which hand over to a coordinate family.

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <iterator>
#include <numeric>
#include <sstream>
#include <stdexcept>

#include "interp/fields/parts.h"
#include "interp/geometry/polygon_set.h"
#include "interp/geometry/solid/closed_mesh.h"
#include "interp/math/batch.h"
#include "interp/methods/adapters.h"
#include "interp/methods/family.h"
#include "interp/methods/seams.h"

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

/// `elements` has the number of edges or triangles in each piece that is solved by itself.
const Family& familyFor(size_t dimension, const std::vector<size_t>& elements, size_t columns,
                        const MethodOptions& options) {
  if (!(options.tolerance >= 0)) throw std::invalid_argument("the tolerance must not be negative");
  const Family& family = findFamily(options.method);
  if (dimension == 3 && family.meshCoordinates == nullptr) {
    throw MethodError(options.method +
                      " is for polygons only; in a mesh, use harmonic or mean_value");
  }
  if (family.seconds == nullptr) return family;
  const size_t total = std::reduce(elements.begin(), elements.end());
  double seconds = 0;
  for (const size_t count : elements) {
    const double points = double(options.expectedPoints) * double(count) / double(total);
    seconds +=
        family.seconds({dimension, double(count), double(columns), points, options.tolerance});
  }
  requireAffordable(seconds, std::to_string(total) + (dimension == 2 ? " edges" : " triangles"),
                    options);
  return family;
}

std::vector<size_t> trianglesOfParts(const ClosedMesh& mesh) {
  if (mesh.options().shells == Shells::kTogether) return {mesh.triangles().size()};
  std::vector<size_t> counts(mesh.partCount());
  for (size_t t = 0; t < mesh.triangles().size(); ++t)
    ++counts[mesh.partOf(mesh.faces().faceOf(t))];
  return counts;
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

bool isConstant(const Table& values) {
  const std::span<const double> cells = values.cells();
  return std::equal(cells.begin() + long(values.columns()), cells.end(), cells.begin());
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

Table valuesByCorner(const ClosedMesh& mesh, const CornerData& data) {
  const std::vector<uint32_t>& vertices = mesh.givenFaces().cornerVertices();
  if (data.rows.empty()) {
    checkRowPerVertex(data.values, mesh.givenVertexCount());
  } else if (data.rows.size() != vertices.size()) {
    throw std::invalid_argument("corner data need a row index for each corner of each face");
  }
  const std::vector<uint32_t>& rows = data.rows.empty() ? vertices : data.rows;
  const PolygonFaces& faces = mesh.faces();
  Table values(faces.cornerVertices().size(), data.values.columns());
  for (size_t face = 0, corner = 0; corner < values.rows(); ++corner) {
    if (corner == faces.firstCorner(face + 1)) ++face;
    const CornerSource source = mesh.sourceOf(face, corner);
    if (std::ranges::any_of(source.corners,
                            [&](uint32_t c) { return rows[c] >= data.values.rows(); }))
      throw std::invalid_argument("a corner's row is out of range");
    for (size_t channel = 0; channel < values.columns(); ++channel)
      values(corner, channel) =
          source.blend([&](uint32_t c) { return data.values(rows[c], channel); });
  }
  return values;
}

std::unique_ptr<Coordinates> makeCoordinates(const PolygonSet& domain,
                                             const MethodOptions& options) {
  return familyFor(2, {domain.vertexCount()}, domain.vertexCount(), options)
      .polygonCoordinates(domain, options);
}

std::unique_ptr<Coordinates> makeCoordinates(const ClosedMesh& domain,
                                             const MethodOptions& options) {
  const Family& family = familyFor(3, trianglesOfParts(domain), domain.positions().size(), options);
  return coordinatesOfSolid(domain, options, family.meshCoordinates);
}

std::unique_ptr<Field> makeField(const PolygonSet& domain, const Table& values,
                                 const MethodOptions& options) {
  checkData(values);
  checkRowPerVertex(values, domain.vertexCount());
  const Family& family = familyFor(2, {domain.vertexCount()}, values.columns(), options);
  if (family.polygonField != nullptr) return family.polygonField(domain, values, options);
  return weightedField(family.polygonCoordinates(domain, options), values);
}

std::unique_ptr<Field> makeField(const ClosedMesh& domain, const CornerData& data,
                                 const MethodOptions& options) {
  checkData(data.values);
  const Family& family = familyFor(3, trianglesOfParts(domain), data.values.columns(), options);
  return fieldOfSolid(domain, options, [&](const ClosedMesh& shells, const MethodOptions& own) {
    Table values = valuesByCorner(shells, data);
    // Many parts of real models are plain. Only this method is defined outside them, too.
    if (options.method == kDefaultMethod && isConstant(values)) return constantField(values.row(0));
    if (family.meshField != nullptr) return family.meshField(shells, std::move(values), own);
    VertexData split = splitAtSeams(shells, values);
    return weightedField(family.meshCoordinates(split.mesh, own), std::move(split.values));
  });
}

}  // namespace cevian
