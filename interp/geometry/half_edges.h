#pragma once

#include <span>
#include <vector>
#include "interp/geometry/polygon_faces.h"
#include "interp/math/disjoint_sets.h"

namespace cevian {

/// One side of a triangle.
struct HalfEdge {
  uint32_t low, high;  ///< Its vertices.
  uint32_t triangle;
  uint8_t corner;  ///< It runs from this one to the next.
  bool rising;     ///< From `low` to `high`.
};

inline bool repeatsVertex(const IndexTriangle& t) {
  return t[0] == t[1] || t[1] == t[2] || t[2] == t[0];
}

/// Throws DomainError unless there are triangles, over finite vertices that exist.
void checkTriangles(std::span<const Vec3> positions, std::span<const IndexTriangle> triangles);

/// For each vertex, the first vertex with the same position. If there are `pieces`, a number for
/// each vertex, only vertices of one piece are joined.
std::vector<uint32_t> weldVertices(std::span<const Vec3> positions,
                                   std::span<const uint32_t> pieces = {});

std::vector<IndexTriangle> weldTriangles(std::span<const Vec3> positions,
                                         std::span<const IndexTriangle> triangles);

/// For each triangle, the first with the same vertices in any order.
std::vector<uint32_t> firstCopies(std::span<const IndexTriangle> triangles);

/// The halves of each edge are adjacent. A triangle that repeats a vertex has none.
std::vector<HalfEdge> sortedHalfEdges(std::span<const IndexTriangle> triangles);

/// One side of a face with any number of corners.
struct FaceSide {
  uint32_t low, high;  ///< Its welded vertices, which may be the same.
  uint32_t face, lowCorner, highCorner;
  bool rising;

  /// The side that runs from one welded vertex and corner to another.
  static FaceSide between(uint32_t face, uint32_t from, uint32_t fromCorner, uint32_t to,
                          uint32_t toCorner) {
    return from < to ? FaceSide{from, to, face, fromCorner, toCorner, true}
                     : FaceSide{to, from, face, toCorner, fromCorner, false};
  }
};

/// Two sets of edges are taken as equal if the sums of these hashes over them are.
inline uint64_t hashOfEdge(const FaceSide& side) {
  const uint64_t mixed = (uint64_t{side.low} << 32 | side.high) * 0x9E3779B97F4A7C15;
  return (mixed ^ mixed >> 29) * 0xBF58476D1CE4E5B9;
}

/// The sum of these over an outline changes its sign if the outline is reversed. A single edge
/// could not tell, since a tangled face may run along it both ways.
inline uint64_t hashOfDirection(const FaceSide& side) {
  return side.rising ? hashOfEdge(side) : -hashOfEdge(side);
}

/// Makes the sides at each edge adjacent.
void sortSides(std::vector<FaceSide>& sides, size_t vertexCount);

/// The sides at each edge are adjacent. `welded` is from weldVertices().
std::vector<FaceSide> sortedSides(const PolygonFaces& faces, std::span<const uint32_t> welded);

/// Joins the faces at each edge that has exactly two, as opposed if they wind against each other.
DisjointSets patchesOf(std::span<const FaceSide> sides, size_t faceCount);

/// The regions of space between the faces. Item 2f is in front of face f, and 2f + 1 behind it.
/// A region does not reach around a border.
DisjointSets regionsOf(std::span<const Vec3> positions, const PolygonFaces& faces,
                       std::span<const FaceSide> sides);

/// Calls `visit` with the halves of each edge.
template <class Halves, class Visit>
void forEachEdge(const Halves& all, Visit visit) {
  const std::span<const typename Halves::value_type> halves = all;
  for (size_t begin = 0, end = 0; begin < halves.size(); begin = end) {
    while (end < halves.size() && halves[end].low == halves[begin].low &&
           halves[end].high == halves[begin].high) {
      ++end;
    }
    visit(halves.subspan(begin, end - begin));
  }
}

}  // namespace cevian
