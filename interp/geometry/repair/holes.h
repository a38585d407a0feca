#pragma once

#include "interp/geometry/half_edges.h"

namespace cevian {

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
