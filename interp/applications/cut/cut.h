// This folder cuts a solid into closed pieces, and lays out a texture for their new faces.
#pragma once

#include "interp/geometry/polygon_faces.h"
#include "interp/geometry/solid/cross_section.h"

namespace cevian {

/// A triangle that a cut has made.
struct CutTriangle {
  static constexpr uint64_t kNoPlane = UINT64_MAX;

  IndexTriangle vertices;
  Vec3 normal;                ///< Of unit length, and outwards.
  uint64_t plane = kNoPlane;  ///< The two sides of a plane have the same number.
};

/// A closed part of a solid. Its triangles are anticlockwise from outside.
struct Piece {
  struct SkinTriangle {
    IndexTriangle vertices;
    uint32_t source;             ///< The solid's triangle on which it lies.
    std::array<Vec2, 3> places;  ///< For each corner, the weights of that one's second and third.
  };

  std::vector<Vec3> positions;
  std::vector<SkinTriangle> skin;
  std::vector<CutTriangle> cuts;
};

/// Each plane cuts all the pieces so far. What lies behind it comes first, and no piece is empty.
/// Each part of the solid is a closed shell of its own within a piece.
std::vector<Piece> cutByPlanes(const ClosedMesh& solid, std::span<const Plane> planes);

/// Each Voronoi cell looks at all the others, which for so many takes about a second.
inline constexpr int kMostPieces = 10000;

/// The parts of the solid that are nearest to each of `count` random points inside it.
std::vector<Piece> shatter(const ClosedMesh& solid, size_t count, uint64_t seed);

/// Pieces in one list of positions, of which no two share one.
struct JoinedPieces : Piece {
  /// The caps that close the solid's holes count as new faces, as they have no look of their own.
  JoinedPieces(std::span<const Piece> pieces, const ClosedMesh& solid);

  /// For each piece, where its skin and its cuts end.
  std::vector<std::pair<size_t, size_t>> ends;
};

/// What a corner of a piece's skin gets of data on the solid's given faces. `valueAt` reads those
/// at a CornerSource.
template <class ValueAt>
auto carriedTo(const Piece::SkinTriangle& triangle, int corner, const ClosedMesh& solid,
               const ValueAt& valueAt) {
  const uint32_t face = solid.faces().faceOf(triangle.source);
  const CornerSource place = {face, solid.faces().triangleCorners()[triangle.source],
                              triangle.places[corner].x, triangle.places[corner].y};
  return place.blend([&](uint32_t own) { return valueAt(solid.sourceOf(face, own)); });
}

}  // namespace cevian
