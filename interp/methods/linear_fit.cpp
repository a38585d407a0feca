#include "interp/methods/linear_fit.h"

namespace cevian {

LinearFit::LinearFit(const ClosedMesh& mesh) : center_(mesh.bounds().center()) {
  const std::vector<uint32_t>& corners = mesh.faces().cornerVertices();
  const double unit = mesh.bounds().unitScale();
  Vec3 sum;
  for (const uint32_t vertex : corners) sum += offsetOf(mesh.positions()[vertex]);
  center_ += sum / double(corners.size());
  for (const Vec3& position : mesh.positions()) offsets_.push_back(offsetOf(position));

  // The centre is rounded, and the slopes must still sum to zero.
  Vec3 mean, spread[3];
  for (const uint32_t vertex : corners) mean += offsets_[vertex] / double(corners.size());
  for (const uint32_t vertex : corners) {
    const Vec3 y = (offsets_[vertex] - mean) * unit;
    for (int axis = 0; axis < 3; ++axis) spread[axis] += y * y[axis];
  }
  const Vec3 a = cross(spread[1], spread[2]), b = cross(spread[2], spread[0]),
             c = cross(spread[0], spread[1]);
  for (const Vec3& offset : offsets_) {
    const Vec3 y = (offset - mean) * unit;
    cornerSlopes_.push_back((a * y.x + b * y.y + c * y.z) * (unit / dot(spread[0], a)));
  }
  vertexSlopes_.resize(offsets_.size());
  for (const uint32_t vertex : corners) vertexSlopes_[vertex] += cornerSlopes_[vertex];
}

Vec3 LinearFit::slopeOf(const ClosedMesh& mesh, const Table& cornerValues, size_t column) const {
  const std::vector<uint32_t>& corners = mesh.faces().cornerVertices();
  Vec3 slope;
  for (size_t i = 0; i < corners.size(); ++i) {
    slope += cornerSlopes_[corners[i]] * (cornerValues(i, column) - cornerValues(0, column));
  }
  return slope;
}

void LinearFit::mendWeights(std::span<const double> points, std::span<double> weights) const {
  const size_t vertices = offsets_.size();
  for (size_t i = 0; i < points.size() / 3; ++i) {
    const std::span<double> row = weights.subspan(i * vertices, vertices);
    Vec3 miss = offsetOf(pointAt(points, i));
    for (size_t v = 0; v < vertices; ++v) miss += offsets_[v] * -row[v];
    for (size_t v = 0; v < vertices; ++v) row[v] += dot(vertexSlopes_[v], miss);
  }
}

void LinearFit::mendGradients(std::span<double> gradients) const {
  const size_t vertices = offsets_.size();
  for (size_t first = 0; first < gradients.size(); first += 3 * vertices) {
    for (size_t axis = 0; axis < 3; ++axis) {
      Vec3 miss = {double(axis == 0), double(axis == 1), double(axis == 2)};
      for (size_t v = 0; v < vertices; ++v) miss += offsets_[v] * -gradients[first + 3 * v + axis];
      for (size_t v = 0; v < vertices; ++v)
        gradients[first + 3 * v + axis] += dot(vertexSlopes_[v], miss);
    }
  }
}

}  // namespace cevian
