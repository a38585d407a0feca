// This folder holds the solid that a mesh bounds, its parts, and questions about its inside.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "interp/geometry/half_edges.h"
#include "interp/geometry/polygon_faces.h"
#include "interp/geometry/repair/solid_options.h"
#include "interp/math/box.h"

namespace cevian {

class PartFinder;
struct Mending;

/// The place on the given faces from which a corner of a solid takes its data.
struct CornerSource {
  uint32_t face;
  IndexTriangle corners;
  double u = 0, v = 0;  ///< The weights of the second corner and the third.

  template <class ValueAt>
  auto blend(const ValueAt& valueAt) const {
    const auto first = valueAt(corners[0]);
    if (u == 0 && v == 0) return first;
    return first + (valueAt(corners[1]) - first) * u + (valueAt(corners[2]) - first) * v;
  }
};

/// A space that an open piece encloses with its neighbours, such as the soup under a disc in a
/// bowl. Artists delete the faces that nobody sees, but mean the piece to be solid.
struct Filling {
  struct Face {
    IndexTriangle vertices;  ///< Anticlockwise from outside.
    /// All data come from the open piece, also where the face is a neighbour's wall.
    std::array<CornerSource, 3> sources;
    bool isCap;  ///< It does not lie on the open piece.
  };

  std::vector<Vec3> positions;
  std::vector<Face> faces;
  size_t sheetFaces = 0;  ///< Those of the sheet that it gives an inside to.
};

std::vector<Filling> findFillings(std::span<const Vec3> positions, const PolygonFaces& faces,
                                  const Mending& mending);

/// A 3D domain: the inside of a mesh of any genus, as a set of parts. A part is an outer shell with
/// its cavities, or a filling between open pieces.
///
/// Vertices at one position count as joined, and faces may wind either way. Holes get caps, and
/// faces that bound nothing are left out, so faces() may differ from the given ones. Vertices keep
/// the caller's numbering, and those of fillings follow them.
class ClosedMesh {
 public:
  static constexpr uint32_t kNotGiven = UINT32_MAX;

  /// Throws DomainError, whose element is a face.
  ClosedMesh(std::vector<Vec3> positions, const std::vector<IndexTriangle>& triangles,
             const SolidOptions& options = {});
  /// For faces of any size, which were made from the same positions.
  ClosedMesh(std::vector<Vec3> positions, std::shared_ptr<const PolygonFaces> faces,
             const SolidOptions& options = {});

  const SolidOptions& options() const { return options_; }
  const std::vector<Vec3>& positions() const { return positions_; }
  const PolygonFaces& faces() const { return *faces_; }
  /// The surface, which on a bent face depends on how it is triangulated.
  const std::vector<IndexTriangle>& triangles() const { return faces_->triangles(); }
  bool hasOnlyTriangles() const { return triangles().size() == faces_->faceCount(); }
  /// The bounds leave out vertices that no triangle uses.
  const Box3& bounds() const { return bounds_; }

  /// The triangle's corners 0, 1 and 2, in an order that is anticlockwise from outside.
  IndexTriangle outwardCorners(size_t triangle) const {
    return isInward(faces_->faceOf(triangle)) ? IndexTriangle{0, 2, 1} : IndexTriangle{0, 1, 2};
  }
  /// The positions of outwardCorners().
  std::array<Vec3, 3> outwardPositions(size_t triangle) const;
  /// The vertices of outwardCorners(), for all triangles.
  std::vector<IndexTriangle> outwardTriangles() const;
  bool isInward(size_t face) const { return roles_[face].isInward; }

  const Repairs& repairs() const { return repairs_; }
  /// The faces as the caller gave them, before any repair.
  const PolygonFaces& givenFaces() const { return *givenFaces_; }
  size_t givenVertexCount() const { return givenVertexCount_; }
  /// Returns the caller's number for a vertex, or kNotGiven for a vertex of a filling.
  uint32_t givenVertex(size_t vertex) const;
  /// For a face that was added, a given face beside it.
  uint32_t givenFace(size_t face) const { return roles_[face].givenFace; }
  /// Whether the face was added to close a hole or a filling, and so lies on none of its own.
  bool isCap(size_t face) const { return roles_[face].isCap; }
  /// `corner` is one of the face's.
  CornerSource sourceOf(size_t face, size_t corner) const;

  /// Parts are numbered by their right to a point in an overlap: from the smallest volume up, and
  /// fillings last.
  size_t partCount() const { return partCount_; }
  uint32_t partOf(size_t face) const { return roles_[face].part; }
  bool isFilling(size_t part) const { return part + repairs_.fillings >= partCount_; }
  /// Each part as a mesh of its own, which has only the vertices that it uses.
  std::vector<ClosedMesh> parts() const;

  /// With Shells::kTogether, shells that overlap are put in different groups. Otherwise there is
  /// one.
  size_t groupCount() const { return groupCount_; }
  /// Returns one group's faces as a mesh, which keeps all of the vertices.
  ClosedMesh group(size_t index) const;

  /// Tells what is inside, and finds the nearest surface. It is made on first use.
  const std::shared_ptr<const PartFinder>& finder() const;
  /// This surface with some faces replaced by `added`. The result's given faces are faces().
  ClosedMesh withFaces(const std::vector<bool>& isReplaced, const Filling& added) const;

 private:
  struct FaceRole {
    uint32_t givenFace, part = 0, group = 0;
    bool isCap = false, isInward = false;
  };
  struct Draft;
  struct Derived {
    std::once_flag flag;
    std::shared_ptr<const PartFinder> finder;
  };

  /// Some faces of `whole`.
  ClosedMesh(const ClosedMesh& whole, std::span<const uint32_t> faces, bool keepsAllVertices);

  void assemble();
  void addShells(const Mending& mending, Draft& draft);
  void addFillings(const std::vector<Filling>& fillings, Draft& draft);
  void takeFaces(Draft draft);

  SolidOptions options_;
  std::vector<Vec3> positions_;
  std::shared_ptr<const PolygonFaces> givenFaces_, faces_;
  size_t givenVertexCount_;
  /// Empty if the vertices have the caller's numbers.
  std::vector<uint32_t> wholeVertices_;
  /// For each corner, a given corner, or their number plus an index into fillingSources_. It is
  /// empty if the faces are the given ones.
  std::vector<uint32_t> sources_;
  std::shared_ptr<const std::vector<CornerSource>> fillingSources_;
  std::vector<FaceRole> roles_;
  size_t partCount_ = 1, groupCount_ = 1;
  Repairs repairs_;
  Box3 bounds_;
  std::shared_ptr<Derived> derived_ = std::make_shared<Derived>();  ///< Copies share it.
};

/// Where a surface passes through itself, pieces of its faces lie buried in the solid. This returns
/// the surface without them, or nothing if there are none. Its given faces are the solid's faces().
std::optional<ClosedMesh> outerSkinOf(const ClosedMesh& solid);

}  // namespace cevian
