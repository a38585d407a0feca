// This folder holds interpolation of data on curves, by refining a polygon or by quadrature.
#pragma once

#include <optional>

#include "interp/curves/curve_set.h"
#include "interp/curves/running_sums.h"

namespace cevian {

inline constexpr size_t kDefaultVertexBudget = 200'000;

/// Transfinite mean value interpolation at fixed points, which improves as the polygon that stands
/// for the curves is refined (Hormann 2004, section 5.3). With a tolerance, a split costs time only
/// at the points near it, and for a few cells around them.
/// It runs on oneTBB's threads, and gives the same bits on any number of them.
class CurveRefiner {
 public:
  enum class Start {
    kCoarse,      ///< The polygon starts with its first vertices.
    kNearTheEnd,  ///< It starts near the tolerance, which is three times as fast as splitting.
    /// The same, and the sums stay exact, so that the field is smooth enough for differences.
    kExactNearTheEnd
  };

  /// `points` is count × 2, row-major. The sums are precise enough for `tolerance`, and exact for
  /// 0. They are made anew when the polygon has become more accurate than they are.
  CurveRefiner(CurveSet curves, std::span<const double> points, double tolerance = 0,
               Start start = Start::kCoarse, size_t vertexBudget = kDefaultVertexBudget);

  /// Splits the edges with the largest errors. Returns how many; fewer if the polygon is exact.
  size_t step(size_t count = 1);
  /// Returns false if the polygon reached `vertexBudget` first, or the slopes were made for a
  /// far coarser tolerance. It can be called again for more.
  bool refineTo(double tolerance, size_t vertexBudget = kDefaultVertexBudget);

  /// Estimates the largest error of any channel at any point inside, as a share of the channel's
  /// range.
  double errorEstimate() const { return splitError() + slopeError(); }
  /// A row for each point.
  Table values() const;

  size_t vertexCount() const { return firstVertices_ + splits_; }
  std::vector<Polygon> polygons() const { return curves_.plan()->polygonsAfter(splits_); }
  /// The polygons with a row of data for each vertex, for methods that need vertices. A jump in the
  /// data has two vertices at one position.
  std::pair<std::vector<Polygon>, Table> vertexData() const {
    return curves_.plan()->vertexDataAfter(splits_);
  }
  const RunningSums& sums() const { return sums_; }

 private:
  size_t splitsFor(double edgeError, size_t mostVertices) const;
  Table edges() const { return curves_.plan()->edgesAfter(splits_); }
  double edgeError() const { return curves_.plan()->errorAfter(splits_); }
  /// The estimate's two shares: that of the polygon and its sums, and that of the natural slopes.
  double splitError() const;
  double slopeError() const {
    return std::max(curves_.survey().slopeError(), curves_.survey().slopeShortfall());
  }
  /// Returns 0 where the sums should be exact.
  double precisionFor(double tolerance, double amplification) const;
  void advanceTo(size_t splits);
  /// Makes the sums anew if they are too coarse for the tolerance, or exact without need.
  void suitSumsTo(double tolerance);

  CurveSet curves_;
  size_t firstVertices_, splits_ = 0;
  size_t pointCount_;
  double stepTolerance_;
  bool staysExact_;
  double askedPrecision_ = 0;
  RunningSums sums_;
  /// Finding it visits every point, so it is kept, and is not found after a step.
  std::optional<double> amplification_;
  size_t verticesAtAmplification_ = 0;
};

}  // namespace cevian
