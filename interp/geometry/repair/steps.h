// The steps of mend(), each of which has a file of its own.
#pragma once

#include "interp/geometry/half_edges.h"
#include "interp/geometry/repair/solid_options.h"
#include "interp/geometry/repair/twins.h"
#include "interp/math/box.h"

namespace cevian {

// Cracks are closed from border to border only, so a thin wall of a closed surface stays as it is.

/// The sides of edges that have one face.
std::vector<FaceSide> borderOf(std::span<const FaceSide> sides);

/// Moves border vertices onto others within `reach`, and returns how many have moved. Unless
/// `mayCollapse`, it joins nothing that would take away an edge or pinch a finely meshed hole.
size_t closeCracks(std::span<Vec3> positions, std::span<const uint32_t> welded,
                   std::span<const FaceSide> border, double reach, bool mayCollapse);

/// A sliver between a face's side and a vertex across the crack. It winds as the face does.
struct Stitch {
  uint32_t face;
  IndexTriangle corners;
};

/// Splits each border side at the border vertices that lie beside it within `reach`, so that it
/// matches the sides across a T-junction. Returns the slivers between the old sides and the new.
std::vector<Stitch> stitchJunctions(std::span<const Vec3> positions, std::vector<FaceSide>& sides,
                                    double reach);

// Parts that are flush share the positions of their vertices, and welding would make them one.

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

/// Marks the faces that are no part of a solid's surface: those with fewer than three vertices,
/// repeats, inner walls and fins. Removes their sides, and sides without length, from `sides`.
std::vector<bool> findSurplusFaces(std::span<const Vec3> positions, const PolygonFaces& faces,
                                   const Twins& twins, std::vector<FaceSide>& sides,
                                   Repairs& repairs);

/// An edge of a hole, the way that its cap has to run.
struct RimEdge {
  uint32_t shell, from, to;
  uint32_t corner, face;  ///< Beside the hole, at `from`.
};

/// Loops that pass no vertex twice. In each shell, as many edges must reach a vertex as leave it.
std::vector<std::vector<RimEdge>> rimLoops(std::vector<RimEdge> edges);

/// Where the rims of two pieces run side by side, as the halves of a cushion do under its piping,
/// this joins the pieces and makes their loops one. The least cap over that is the strip between.
std::vector<std::vector<RimEdge>> joinAtSeams(std::span<const Vec3> positions,
                                              std::span<const std::vector<RimEdge>> loops,
                                              DisjointSets& pieces);

/// Triangles of little area over a loop, between its own corners.
std::vector<IndexTriangle> capTriangles(std::span<const Vec3> loop);

enum class PieceKind : uint8_t {
  kSheet,  ///< It may still enclose a space with its neighbours.
  kSolid,
  kRoom,  ///< It is open, and holds air with things in it.
  kSky,   ///< It faces inwards, and holds the model.
};

/// Faces that hang together, with caps over their holes.
struct CappedPiece {
  std::vector<IndexTriangle> triangles;  ///< Wound alike, with the caps last.
  size_t ownTriangles = 0, faces = 0, holes = 0;
  Box3 bounds;
  double area = 0, capArea = 0;
  double volume = 0;       ///< Negative if the file winds it inside out.
  bool isTwoSided = true;  ///< The file has a back for each of its faces.
  PieceKind kind = PieceKind::kSheet;
  /// For each of a room's own triangles, whether it belongs to something that stands in the room.
  std::vector<bool> isInRecess;

  std::span<const IndexTriangle> own() const { return {triangles.data(), ownTriangles}; }
  std::span<const IndexTriangle> caps() const { return std::span(triangles).subspan(ownTriangles); }
  /// What turns its triangles' normals outwards.
  double outwards() const { return volume < 0 ? -1 : 1; }
};

/// Corrects the kinds that pieces have by their shape alone, by what can be seen of them together.
void judgeBySight(std::span<const Vec3> positions, std::span<CappedPiece> pieces, Nested nested);

}  // namespace cevian
