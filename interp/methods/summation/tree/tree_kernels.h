#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "interp/math/columns.h"
#include "interp/math/table.h"
#include "interp/methods/summation/tree/triangle_tree.h"

namespace cevian {

/// Data that are more than linear over some triangles of a soup, for the tree to carry.
class SurfaceDetail {
 public:
  virtual ~SurfaceDetail() = default;

  /// How far the data on a triangle stray from linear ones, or 0 if that is negligible.
  virtual float sizeOn(size_t triangle) const = 0;
  bool covers(size_t triangle) const { return sizeOn(triangle) > 0; }

  /// Adds covered triangles to a point's sums, which are `stride` apart: the weight, then each
  /// channel's weighted value. The threshold is a negligible error in the weight.
  virtual void addTriangles(std::span<const uint32_t> triangles, Vec3 point, double threshold,
                            double* sums, size_t stride) const = 0;
};

struct MeshTree {
  const TriangleSoup& soup;
  const Table& values;  ///< Three rows per triangle, between -1/2 and 1/2.
  const TriangleTree& tree;
  const SurfaceDetail* detail = nullptr;
  /// A second tree, at the same scale and centre, that stands in for some of this one's nodes.
  const MeshTree* graft = nullptr;
};

/// Whole subtrees, and single triangles, of one tree.
struct SourceList {
  std::vector<uint32_t> nodes, triangles;

  bool empty() const { return nodes.empty() && triangles.empty(); }
};

/// A part of the surface.
struct Sources {
  SourceList own, grafted = {};

  bool empty() const { return own.empty() && grafted.empty(); }
};

inline const Sources kWholeSurface = {{{0}, {}}};

/// Turns a double layer's sum of weights into that of a point inside, and returns the winding
/// number. The quotient is then the potential wherever the point is, and still makes up for errors
/// in the weights.
inline double takeWinding(double& weightSum) {
  const double winding = std::round(weightSum / kWholeSolidAngle);
  weightSum -= (winding - 1) * kWholeSolidAngle;
  return winding;
}

// These run on the calling thread, and are fastest when consecutive points are close together.

/// Returns the rough size of each point's whole sum of weights, and then a guess at each channel's
/// value. `rest` has the sums over the rest of the surface.
Columns estimateSums(const MeshTree& mesh, const Sources& sources, const Columns& points,
                     const Columns& rest);

/// Adds to `sums` the sources' weights, then their weighted values in each channel.
///
/// An error in a weight moves the value only as far as the data there differ from it. So `aims` has
/// a threshold for each point, and then a guess at each channel, which may be off by about `doubt`.
/// Each part is summed in the cheapest way whose error, times that difference, is below the
/// threshold. The result has two columns: the errors in the weights, and those products.
Columns addSources(const MeshTree& mesh, const Sources& sources, const Columns& points,
                   const Columns& aims, float doubt, Columns& sums);

// The tree's sums for a point that comes alone, over the subtrees at `roots`.

/// The rough size of the whole sum of weights, given that over the rest of the surface.
double estimateWeightSum(const MeshTree& mesh, std::span<const uint32_t> roots, Vec3 point,
                         double rest);

/// Adds to `sums` the weights, then the weighted values in each channel. Each part's error in its
/// weight is below the threshold. Returns their total.
double addSubtrees(const MeshTree& mesh, std::span<const uint32_t> roots, Vec3 point,
                   double threshold, std::span<double> sums);

}  // namespace cevian
