// This folder holds interpolation of data on curves, by refining a polygon or by quadrature.
#pragma once

#include "interp/curves/curve_set.h"
#include "interp/curves/running_sums.h"

namespace cevian {

inline constexpr size_t kDefaultVertexBudget = 200'000;

/// Transfinite mean value interpolation at fixed points, which improves as the polygon that stands
/// for the curves is refined (Hormann 2004, section 5.3). A split costs constant time per point.
/// It runs on oneTBB's threads, and gives the same bits on any number of them.
class CurveRefiner {
 public:
  /// `points` is count × 2, row-major.
  CurveRefiner(CurveSet curves, std::span<const double> points);
  /// Goes straight to the result of refineTo(), which is three times as fast as splitting.
  CurveRefiner(CurveSet curves, std::span<const double> points, double tolerance,
               size_t vertexBudget = kDefaultVertexBudget);

  /// Splits the edges with the largest errors. Returns how many; fewer if the polygon is exact.
  size_t step(size_t count = 1);
  /// Returns false if the polygon reached `vertexBudget` first. It can be called again for more.
  bool refineTo(double tolerance, size_t vertexBudget = kDefaultVertexBudget);

  /// Estimates the largest error of any channel at any point inside, as a share of the channel's
  /// range.
  double errorEstimate() const;
  /// A row for each point.
  Table values() const;

  size_t vertexCount() const { return firstVertices_ + splits_; }
  std::vector<Polygon> polygons() const;
  /// The polygons with a row of data for each vertex, for methods that need vertices. A jump in the
  /// data has two vertices at one position.
  std::pair<std::vector<Polygon>, Table> vertexData() const;
  const RunningSums& sums() const { return sums_; }

 private:
  size_t splitsFor(double edgeError, size_t mostVertices) const;
  Table edges() const;
  void advanceTo(size_t splits);

  CurveSet curves_;
  size_t firstVertices_, splits_ = 0;
  RunningSums sums_;
};

}  // namespace cevian
