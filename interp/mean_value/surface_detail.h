#pragma once

#include <cstdint>
#include <span>

namespace cevian {

/// Data that are more than linear over some triangles of a soup, for the tree to carry.
class SurfaceDetail {
 public:
  virtual ~SurfaceDetail() = default;

  virtual bool covers(size_t triangle) const = 0;

  /// Adds covered triangles to a point's sums: the weight, then each channel's weighted value.
  /// `points` and `sums` are row-major. A point's threshold is a negligible error in its weights.
  virtual void addTriangles(std::span<const uint32_t> triangles, std::span<const double> points,
                            std::span<const double> thresholds, std::span<double> sums) const = 0;
};

}  // namespace cevian
