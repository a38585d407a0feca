// This folder holds maps from a mesh to the plane, and morphs between planar meshes.
#pragma once

#include <span>
#include <string>
#include <vector>
#include "interp/applications/flatten/disc.h"

namespace cevian {

/// kOwn holds the border and the holes where they are, as seen across the border's plane.
enum class Border { kCircle, kSquare, kOwn };

/// A factor of at least 1, over the triangles that have area before and after.
struct Distortion {
  double median = 1, worst = 1;
};

struct Flattening {
  /// One for each vertex, (0, 0) if it is unused; then more for those where the border touches
  /// itself.
  std::vector<Vec2> uvs;
  std::vector<IndexTriangle> cornerUvs;  ///< For each triangle.
  size_t bridgedHoles = 0;
  /// Triangles that had area, and now wind backwards or have none.
  size_t flipped = 0, collapsed = 0;
  /// A triangle's longest stretch over its shortest; and the change in its share of the area.
  Distortion angle, area;
  /// Tells the user of flipped and collapsed triangles, if there are any.
  std::string warning;
};

/// Parameterizes a disc-like mesh (Floater 2003, sections 3 and 4). On a circle, no triangle flips
/// unless the weights are discrete harmonic. Throws DomainError, whose element is a triangle.
Flattening flatten(std::span<const Vec3> positions, std::span<const IndexTriangle> triangles,
                   RingWeights weights = RingWeights::kMeanValue, Border border = Border::kCircle);

}  // namespace cevian
