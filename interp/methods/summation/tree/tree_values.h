// This folder holds the evaluator that meets a tolerance with a tree of expansions.
#pragma once

#include <span>

#include "interp/methods/summation/tree/far_field.h"

namespace cevian {

/// The far field is summed in single precision, which cannot serve a tighter tolerance.
inline constexpr double kLeastTreeTolerance = 1e-6;

/// Like meshValues, to within `tolerance`, on all threads. A double layer's values are its sums
/// over kWholeSolidAngle, and it gives the points' winding numbers in place of their sums of
/// weights. With a graft, `whole` tells which nodes make up the surface.
void treeValues(const MeshTree& mesh, double tolerance, std::span<const double> points,
                std::span<double> out, std::span<double> weightSums,
                const Sources& whole = kWholeSurface);

/// What is left of a mesh's sums within a box. It starts as the whole surface, for all of space.
class TreeCell {
 public:
  TreeCell(const MeshTree& mesh, double tolerance);

  /// Returns nothing if a box within this one can take no more sources as far.
  std::optional<TreeCell> narrowedTo(const Box3& box) const;

  /// Like treeValues, for points that are close together, on the calling thread. `out` may be
  /// empty.
  void evaluate(std::span<const double> points, std::span<double> out,
                std::span<double> weightSums) const;
  /// Returns the sum of weights.
  double evaluate(Vec3 point, std::span<double> out) const;

  // See Interpolant.
  size_t work() const;
  double detailIn(const Box3& box) const;
  size_t bytes() const;

 private:
  CellFrame frame() const { return {mesh_.soup.center * (1 / mesh_.soup.scale), mesh_.soup.scale}; }

  MeshTree mesh_;
  double tolerance_, firstShare_;
  Sources near_ = kWholeSurface;
  std::optional<FarField> far_;
};

}  // namespace cevian
