// The calls that check their arguments before a method sees them.

#include "interp/methods/interpolant.h"

#include <algorithm>
#include <stdexcept>

#include "interp/geometry/solid/closed_mesh.h"
#include "interp/math/batch.h"

namespace cevian {
namespace {

void checkColumns(const Table& points, size_t dimension) {
  if (points.columns() != dimension) {
    throw std::invalid_argument("points need " + std::to_string(dimension) + " columns");
  }
}

}  // namespace

void checkRowPerVertex(const Table& values, size_t vertexCount) {
  if (values.rows() != vertexCount) {
    throw std::invalid_argument("the data have " + std::to_string(values.rows()) + " rows for " +
                                std::to_string(vertexCount) + " vertices");
  }
}

void Interpolant::evaluate(std::span<const double> points, std::span<double> out,
                           const Footprint& footprint) const {
  checkBatch(points, dimension(), out.size(), channels());
  computeValues(points, out, footprint);
}

Table Interpolant::evaluate(const Table& points, const Footprint& footprint) const {
  checkColumns(points, dimension());
  Table out(points.rows(), channels());
  evaluate(points.cells(), out.cells(), footprint);
  return out;
}

void Interpolant::gradients(std::span<const double> points, std::span<double> out) const {
  if (!hasGradients()) {
    throw MethodError(
        "gradients need mean_value or its bounded form, a max_entropy method, or a harmonic field "
        "in a mesh; where shells overlap, also a tolerance of 0");
  }
  checkBatch(points, dimension(), out.size(), channels() * dimension());
  computeGradients(points, out);
}

Table Interpolant::gradients(const Table& points) const {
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
  forEachChunk(faces.faceCount(), kFacesInTask, [&](size_t begin, size_t end) {
    for (size_t face = begin, corner = faces.firstCorner(begin); corner < faces.firstCorner(end);
         ++corner) {
      if (corner == faces.firstCorner(face + 1)) ++face;
      const CornerSource source = mesh.sourceOf(face, corner);
      if (std::ranges::any_of(source.corners,
                              [&](uint32_t c) { return rows[c] >= data.values.rows(); }))
        throw std::invalid_argument("a corner's row is out of range");
      for (size_t channel = 0; channel < values.columns(); ++channel)
        values(corner, channel) =
            source.blend([&](uint32_t c) { return data.values(rows[c], channel); });
    }
  });
  return values;
}

}  // namespace cevian
