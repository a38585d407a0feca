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

}  // namespace cevian
