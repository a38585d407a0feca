#include "interp/domain/closed_mesh.h"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

#include "interp/domain/domain_error.h"
#include "interp/domain/shells.h"

namespace cevian {

namespace {

void checkVertices(std::span<const Vec3> positions, std::span<const IndexTriangle> triangles) {
  if (triangles.empty()) throw DomainError("the mesh has no faces");
  if (!std::ranges::all_of(positions, [](Vec3 p) { return isFinite(p); })) {
    throw DomainError("a vertex is not finite");
  }
  for (const IndexTriangle& triangle : triangles) {
    if (std::ranges::max(triangle) >= positions.size())
      throw DomainError("a vertex index is out of range");
  }
}

}  // namespace

ClosedMesh::ClosedMesh(std::vector<Vec3> positions, const std::vector<IndexTriangle>& triangles)
    : positions_(std::move(positions)) {
  checkVertices(positions_, triangles);
  std::vector<uint32_t> corners;
  for (const IndexTriangle& triangle : triangles)
    corners.insert(corners.end(), triangle.begin(), triangle.end());
  faces_ = std::make_shared<PolygonFaces>(positions_, std::vector<uint32_t>(triangles.size(), 3),
                                          corners);
  orient();
}

ClosedMesh::ClosedMesh(std::vector<Vec3> positions, std::shared_ptr<const PolygonFaces> faces)
    : positions_(std::move(positions)), faces_(std::move(faces)) {
  checkVertices(positions_, triangles());
  orient();
}

void ClosedMesh::orient() {
  for (const uint32_t vertex : faces_->cornerVertices()) bounds_.extend(positions_[vertex]);
  try {
    flipped_ = findInwardTriangles(positions_, triangles());
  } catch (const DomainError& error) {
    if (const std::optional<size_t> triangle = error.element())
      throw DomainError(error.what(), faces_->faceOf(*triangle));
    throw;
  }
}

std::array<Vec3, 3> ClosedMesh::outwardPositions(size_t triangle) const {
  const IndexTriangle& vertices = triangles()[triangle];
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
