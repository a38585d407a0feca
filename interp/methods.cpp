// The checked entry points, which hand over to a coordinate family.

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "interp/arrays/batch.h"
#include "interp/domain/closed_mesh.h"
#include "interp/domain/polygon_set.h"
#include "interp/family.h"

namespace cevian {
namespace {

const std::vector<Family>& families() {
  static const std::vector<Family> all = {meanValueFamily()};
  return all;
}

const Family& findFamily(std::string_view name) {
  for (const Family& family : families()) {
    if (family.name == name) return family;
  }
  throw std::invalid_argument("unknown method '" + std::string(name) + "'");
}

void checkData(const Table& values, const FieldOptions& options) {
  if (!(options.tolerance >= 0)) throw std::invalid_argument("the tolerance must not be negative");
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
  const size_t corners = 3 * mesh.triangles().size();
  if (data.rows.empty()) {
    checkRowPerVertex(data.values, mesh.positions().size());
  } else if (data.rows.size() != corners) {
    throw std::invalid_argument("corner data need three row indices per triangle");
  }
  Table values(corners, data.values.columns());
  for (size_t corner = 0; corner < corners; ++corner) {
    const size_t row =
        data.rows.empty() ? mesh.triangles()[corner / 3][corner % 3] : data.rows[corner];
    if (row >= data.values.rows()) throw std::invalid_argument("a corner's row is out of range");
    std::ranges::copy(data.values.row(row), values.row(corner).begin());
  }
  return values;
}

}  // namespace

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

std::unique_ptr<Coordinates> makeCoordinates(const PolygonSet& domain, std::string_view method) {
  return findFamily(method).polygonCoordinates(domain);
}

std::unique_ptr<Coordinates> makeCoordinates(const ClosedMesh& domain, std::string_view method) {
  return findFamily(method).meshCoordinates(domain);
}

std::unique_ptr<Field> makeField(const PolygonSet& domain, const Table& values,
                                 const FieldOptions& options) {
  checkData(values, options);
  checkRowPerVertex(values, domain.vertexCount());
  return findFamily(options.method).polygonField(domain, values);
}

std::unique_ptr<Field> makeField(const ClosedMesh& domain, const CornerData& data,
                                 const FieldOptions& options) {
  checkData(data.values, options);
  return findFamily(options.method)
      .meshField(domain, valuesByCorner(domain, data), options.tolerance);
}

}  // namespace cevian
