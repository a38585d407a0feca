#pragma once

#include "interp/geometry/repair/twins.h"

// Parts that are flush share the positions of their vertices, and welding would make them one.

namespace cevian {

/// A number for each vertex, such that only those with the same should be welded. It sets apart the
/// surfaces that are closed without any welding, and those whose faces follow each other in the
/// file until they close. `weldedSides` are the sides with all vertices welded.
std::vector<uint32_t> piecesOfVertices(std::span<const Vec3> positions, const PolygonFaces& faces,
                                       std::span<const FaceSide> weldedSides, const Twins& twins);

/// Faces in groups that are each wound alike.
struct Grouping {
  DisjointSets groups;
  std::vector<bool> isTurned;   ///< Against its group.
  std::vector<bool> isSurplus;  ///< In no group.
};

/// Divides shells at the double walls that were left out of them, and gives each side its own copy
/// of the wall. `skin` has the sides of the shells' faces, and `isInward` tells which of these face
/// into their shell. `walls` has the sides of the walls' first copies.
Grouping divideAtWalls(std::span<const Vec3> positions, const PolygonFaces& faces,
                       const Twins& twins, std::vector<FaceSide> skin,
                       const std::vector<bool>& isInward, std::span<const FaceSide> walls);

}  // namespace cevian
