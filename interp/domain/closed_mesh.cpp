#include "interp/domain/closed_mesh.h"

#include <algorithm>
#include <utility>

#include <numeric>
#include "interp/domain/mending.h"
#include "interp/domain/shells.h"

namespace cevian {

ClosedMesh::ClosedMesh(std::vector<Vec3> positions, const std::vector<IndexTriangle>& triangles)
    : positions_(std::move(positions)) {
  checkTriangles(positions_, triangles);
  std::vector<uint32_t> corners;
  for (const IndexTriangle& triangle : triangles)
    corners.insert(corners.end(), triangle.begin(), triangle.end());
  givenFaces_ = std::make_shared<PolygonFaces>(positions_,
                                               std::vector<uint32_t>(triangles.size(), 3), corners);
  repair();
}

ClosedMesh::ClosedMesh(std::vector<Vec3> positions, std::shared_ptr<const PolygonFaces> faces)
    : positions_(std::move(positions)), givenFaces_(std::move(faces)) {
  checkTriangles(positions_, givenFaces_->triangles());
  repair();
}

void ClosedMesh::repair() {
  Mending mending = mend(positions_, *givenFaces_, repairs_);
  std::vector<uint32_t>& shells = mending.shellOfFace;
  faces_ = givenFaces_;
  if (!mending.caps.empty() || std::ranges::count(shells, Mending::kLeftOut) > 0) {
    std::vector<uint32_t> sizes, corners;
    for (uint32_t face = 0; face < shells.size(); ++face) {
      corners.resize(givenFaces_->cornerCount(face));
      std::iota(corners.begin(), corners.end(), givenFaces_->firstCorner(face));
      if (shells[face] != Mending::kLeftOut) addFace({face, false}, corners, sizes);
    }
    std::erase(shells, Mending::kLeftOut);
    for (const Mending::Cap& cap : mending.caps) {
      addFace({cap.faceBeside, true}, cap.corners, sizes);
      shells.push_back(cap.shell);
    }
    makeFaces(sizes);
  }
  for (const uint32_t vertex : faces_->cornerVertices()) bounds_.extend(positions_[vertex]);

  const std::vector<ShellRole> roles = arrangeShells(positions_, *faces_, shells, mending.volumes);
  repairs_.shells = roles.size();
  for (const ShellRole& role : roles) {
    repairs_.cavities += role.isCavity ? 1 : 0;
    repairs_.overlappingShells += role.overlaps ? 1 : 0;
    layerCount_ = std::max<size_t>(layerCount_, role.layer + 1);
  }
  for (size_t face = 0; face < shells.size(); ++face) {
    const ShellRole& role = roles[shells[face]];
    const bool isInsideOut = (mending.volumes[shells[face]] < 0) != role.isCavity;
    isInward_.push_back(isInsideOut != (!isCap(face) && mending.isTurned[givenFace(face)]));
    repairs_.keptFaces += isCap(face) ? 0 : 1;
    repairs_.turnedFaces += isInward_.back() && !isCap(face) ? 1 : 0;
    if (layerCount_ > 1) layerOfFace_.push_back(role.layer);
  }
}

void ClosedMesh::addFace(Origin origin, std::span<const uint32_t> corners,
                         std::vector<uint32_t>& sizes) {
  origins_.push_back(origin);
  givenCorners_.insert(givenCorners_.end(), corners.begin(), corners.end());
  sizes.push_back(corners.size());
}

void ClosedMesh::makeFaces(std::span<const uint32_t> sizes) {
  std::vector<uint32_t> vertices = givenCorners_;
  for (uint32_t& index : vertices) index = givenFaces_->cornerVertices()[index];
  faces_ = std::make_shared<PolygonFaces>(positions_, sizes, vertices);
}

ClosedMesh ClosedMesh::layer(size_t index) const {
  ClosedMesh result = *this;
  if (layerCount_ == 1) return result;
  result.givenCorners_.clear();
  result.origins_.clear();
  result.isInward_.clear();
  result.layerOfFace_.clear();
  result.layerCount_ = 1;
  std::vector<uint32_t> sizes, corners;
  for (size_t face = 0; face < faces_->faceCount(); ++face) {
    if (layerOfFace_[face] != index) continue;
    corners.resize(faces_->cornerCount(face));
    for (size_t i = 0; i < corners.size(); ++i)
      corners[i] = givenCorner(faces_->firstCorner(face) + i);
    result.addFace({givenFace(face), isCap(face)}, corners, sizes);
    result.isInward_.push_back(isInward_[face]);
  }
  result.makeFaces(sizes);
  return result;
}

std::array<Vec3, 3> ClosedMesh::outwardPositions(size_t triangle) const {
  const IndexTriangle& vertices = triangles()[triangle];
  const auto [a, b, c] = outwardCorners(triangle);
  return {positions_[vertices[a]], positions_[vertices[b]], positions_[vertices[c]]};
}

}  // namespace cevian
