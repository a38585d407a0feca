#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "interp/math/columns.h"
#include "interp/math/table.h"
#include "interp/methods/mean_value/tree/surface_detail.h"
#include "interp/methods/mean_value/tree/triangle_tree.h"

namespace cevian {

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

// These run on the calling thread, and are fastest when consecutive points are close together.

/// Adds to `sums` the sources' weights, then their weighted values in each channel. Each part is
/// summed in a way whose error is below the point's threshold. Returns the errors in the weights.
Columns addSources(const MeshTree& mesh, const Sources& sources, const Columns& points,
                   const Columns& thresholds, Columns& sums);

/// Rough sizes of the whole sums of weights, given those over the rest of the surface in the first
/// column of `rest`.
Columns estimateWeightSums(const MeshTree& mesh, const Sources& sources, const Columns& points,
                           const Columns& rest);

}  // namespace cevian
