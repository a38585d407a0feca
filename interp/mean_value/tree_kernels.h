#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "interp/arrays/table.h"
#include "interp/mean_value/surface_detail.h"
#include "interp/mean_value/triangle_tree.h"

namespace cevian {

/// A node's error is taken as this times (reach / r)^8. The worst case, with all of a node's area
/// in line with the point, is 21; docs/accuracy.md says how this value was checked.
inline constexpr float kNodeErrorFactor = 3;
/// In units of a node's squared radius. Closer in, the series converges too slowly for its first
/// missing term to stand for the rest.
inline constexpr float kLeastNodeDistanceSquared = 2.5F;

struct MeshTree {
  const TriangleSoup& soup;
  const Table& values;  ///< Three rows per triangle, between -1/2 and 1/2.
  const TriangleTree& tree;
  const SurfaceDetail* detail = nullptr;
};

/// A part of the surface: whole subtrees, and single triangles.
struct Sources {
  std::vector<uint32_t> nodes, triangles;

  bool empty() const { return nodes.empty() && triangles.empty(); }
};

/// For each point, a row with the sources' sum of weights, then their weighted sum of each channel.
struct SourceSums {
  Table rows;
  std::vector<double> errors;  ///< In the weights, at each point.
};

// Both run on the calling thread, and are fastest when consecutive points are close together.

/// A node's far field stands in for its triangles where its error is below the point's threshold.
SourceSums sumSources(const MeshTree& mesh, const Sources& sources, const Table& points,
                      std::span<const double> thresholds);

/// Turns the sums of weights over the rest of the surface into rough sizes of the whole sums.
void estimateWeightSums(const MeshTree& mesh, const Sources& sources, const Table& points,
                        std::span<double> sums);

}  // namespace cevian
