#pragma once

#include "interp/domain/half_edges.h"

namespace cevian {

/// Moves the vertices of edges with one face onto others of that kind within `reach`. Returns how
/// many have moved.
size_t closeCracks(std::span<Vec3> positions, std::span<const uint32_t> welded,
                   std::span<const FaceSide> sides, double reach);

/// An edge of a hole, the way that its cap has to run.
struct RimEdge {
  uint32_t shell, from, to;
  uint32_t corner, face;  ///< Beside the hole, at `from`.
};

/// Loops that pass no vertex twice. In each shell, as many edges must reach a vertex as leave it.
std::vector<std::vector<RimEdge>> rimLoops(std::vector<RimEdge> edges);

/// Triangles of little area over a loop, between its own corners.
std::vector<IndexTriangle> capTriangles(std::span<const Vec3> loop);

}  // namespace cevian
