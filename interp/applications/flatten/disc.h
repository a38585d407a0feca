// A mesh as a disc, and the two steps that lay one flat: placing its border, and then the rest.
#pragma once

#include <span>
#include <vector>
#include "interp/geometry/half_edges.h"

namespace cevian {

/// A triangle mesh that is a disc but for its holes, with a node for each fan of triangles around a
/// vertex. Triangles that repeat a vertex or another triangle are left out.
struct Disc {
  static constexpr uint32_t kUnused = UINT32_MAX;
  using Loop = std::vector<uint32_t>;

  enum class EmptyEdges { kKeep, kCollapse };

  /// A mesh in several pieces is first joined along the edges where they meet. A cut within a piece
  /// is kept. Throws DomainError, whose element is a triangle.
  Disc(std::span<const Vec3> positions, std::span<const IndexTriangle> given,
       EmptyEdges emptyEdges = EmptyEdges::kKeep);

  /// Fills each hole with a fan around a new node.
  void bridgeHoles();

  std::vector<Vec3> nodes;
  /// The triangles index the nodes, and are all wound as most of the mesh is. Bridges come last.
  std::vector<IndexTriangle> triangles;
  std::vector<uint32_t> sources;  ///< The caller's number for each triangle but the bridges.
  /// The loops run the way that the triangles wind. The longest is the border, and the rest are
  /// holes.
  Loop border;
  std::vector<Loop> holes;
  std::vector<uint32_t> vertexNodes;       ///< A node of each of the caller's vertices, or kUnused.
  std::vector<IndexTriangle> cornerNodes;  ///< For each of the caller's triangles.
};

// These two give a place to every node, of which only those on the border mean anything. The circle
// and the square fill [0, 1]², anticlockwise, and keep the border's edges in proportion.

std::vector<Vec2> placeOnCircle(const Disc& disc);

/// Its corners go where the border is sharp, and where a triangle would else lie flat along a side.
std::vector<Vec2> placeOnSquare(const Disc& disc);

/// The plane that the border's area is largest in. If that is a plane of two axes, it has those
/// axes.
Frame planeOfBorder(const Disc& disc);

enum class RingWeights { kMeanValue, kUniform, kShapePreserving, kDiscreteHarmonic };

/// One neighbour's part in a node's position.
struct NeighbourShare {
  uint32_t node, neighbour;
  double weight;
};

/// Writes each node that is on no loop as a weighted mean of its neighbours (Floater 2003, section
/// 3). The order of the shares depends on the triangles alone.
std::vector<NeighbourShare> combineNeighbours(const Disc& disc, std::span<const Vec3> nodes,
                                              RingWeights kind);

/// Moves each node that has shares to that mean. The others stay where they are.
void solveCombination(std::span<const NeighbourShare> shares, std::span<Vec2> nodes);

}  // namespace cevian
