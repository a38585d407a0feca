#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "interp/arrays/box.h"
#include "interp/domain/half_edges.h"
#include "interp/domain/repairs.h"
#include "interp/faces/polygon_faces.h"

namespace cevian {

/// A 3D domain: the inside of a mesh of any genus, with any number of shells.
/// Vertices at one position count as joined, faces may wind either way, and a shell within
/// another is a cavity. Holes get caps, and faces that bound nothing are left out, so faces() may
/// differ from the given ones. Vertices keep the caller's numbering.
class ClosedMesh {
 public:
  /// Throws DomainError, whose element is a face.
  ClosedMesh(std::vector<Vec3> positions, const std::vector<IndexTriangle>& triangles);
  /// For faces of any size, which were made from the same positions.
  ClosedMesh(std::vector<Vec3> positions, std::shared_ptr<const PolygonFaces> faces);

  const std::vector<Vec3>& positions() const { return positions_; }
  const PolygonFaces& faces() const { return *faces_; }
  /// The surface, which on a bent face depends on how it is triangulated.
  const std::vector<IndexTriangle>& triangles() const { return faces_->triangles(); }
  bool hasOnlyTriangles() const { return triangles().size() == faces_->faceCount(); }
  /// Of the vertices that triangles use.
  const Box3& bounds() const { return bounds_; }

  /// The triangle's corners 0, 1 and 2, in an order that is anticlockwise from outside.
  IndexTriangle outwardCorners(size_t triangle) const {
    return isInward_[faces_->faceOf(triangle)] ? IndexTriangle{0, 2, 1} : IndexTriangle{0, 1, 2};
  }
  /// The positions of outwardCorners().
  std::array<Vec3, 3> outwardPositions(size_t triangle) const;

  const Repairs& repairs() const { return repairs_; }
  /// Before any repair.
  const PolygonFaces& givenFaces() const { return *givenFaces_; }
  uint32_t givenCorner(size_t corner) const {
    return givenCorners_.empty() ? corner : givenCorners_[corner];
  }
  /// For a cap, a face beside it.
  uint32_t givenFace(size_t face) const { return origins_.empty() ? face : origins_[face].face; }
  bool isCap(size_t face) const { return !origins_.empty() && origins_[face].isCap; }
  bool isInward(size_t face) const { return isInward_[face]; }

  /// More than one if shells overlap. Within a layer, none do.
  size_t layerCount() const { return layerCount_; }
  ClosedMesh layer(size_t index) const;

 private:
  struct Origin {
    uint32_t face;
    bool isCap;
  };

  void repair();
  void addFace(Origin origin, std::span<const uint32_t> corners, std::vector<uint32_t>& sizes);
  void makeFaces(std::span<const uint32_t> sizes);

  std::vector<Vec3> positions_;
  std::shared_ptr<const PolygonFaces> givenFaces_, faces_;
  /// Both are empty if the faces are the given ones.
  std::vector<uint32_t> givenCorners_;
  std::vector<Origin> origins_;
  std::vector<bool> isInward_;
  std::vector<uint32_t> layerOfFace_;
  size_t layerCount_ = 1;
  Repairs repairs_;
  Box3 bounds_;
};

}  // namespace cevian
