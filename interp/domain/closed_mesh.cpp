#include "interp/domain/closed_mesh.h"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

#include "interp/domain/domain_error.h"
#include "interp/domain/shells.h"

namespace cevian {

ClosedMesh::ClosedMesh(std::vector<Vec3> positions, std::vector<IndexTriangle> triangles)
    : positions_(std::move(positions)), triangles_(std::move(triangles)) {
  if (triangles_.empty()) throw DomainError("the mesh has no faces");
  if (!std::ranges::all_of(positions_, [](Vec3 p) { return isFinite(p); })) {
    throw DomainError("a vertex is not finite");
  }
  for (size_t t = 0; t < triangles_.size(); ++t) {
    for (const uint32_t vertex : triangles_[t]) {
      if (vertex >= positions_.size()) throw DomainError("a vertex index is out of range", t);
      bounds_.extend(positions_[vertex]);
    }
  }
  flipped_ = findInwardTriangles(positions_, triangles_);
}

std::array<Vec3, 3> ClosedMesh::outwardPositions(size_t triangle) const {
  const IndexTriangle& vertices = triangles_[triangle];
  const auto [a, b, c] = outwardCorners(triangle);
  return {positions_[vertices[a]], positions_[vertices[b]], positions_[vertices[c]]};
}

std::vector<uint32_t> weldVertices(std::span<const Vec3> positions) {
  std::vector<uint32_t> order(positions.size()), first(positions.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](uint32_t i) {
    return std::tuple(positions[i].x, positions[i].y, positions[i].z, i);
  });
  for (size_t k = 0; k < order.size(); ++k) {
    const bool repeats = k > 0 && positions[order[k]] == positions[order[k - 1]];
    first[order[k]] = repeats ? first[order[k - 1]] : order[k];
  }
  return first;
}

}  // namespace cevian
