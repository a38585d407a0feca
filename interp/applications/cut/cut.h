// This folder cuts a solid into closed pieces, and lays out a texture for their new faces.
#pragma once

#include "interp/applications/cut/piece.h"
#include "interp/geometry/solid/cross_section.h"

namespace cevian {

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
