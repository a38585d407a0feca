#pragma once

#include <cstdint>
#include <span>

#include "interp/math/columns.h"

namespace cevian {

/// Data that are more than linear over some triangles of a soup, for the tree to carry.
class SurfaceDetail {
 public:
  virtual ~SurfaceDetail() = default;

  virtual bool covers(size_t triangle) const = 0;

  /// Adds covered triangles to the sums of the points from `begin` up to `end`: the weight, then
  /// each channel's weighted value. A point's threshold is a negligible error in its weights.
  virtual void addTriangles(std::span<const uint32_t> triangles, const Columns& points,
                            const Columns& thresholds, size_t begin, size_t end,
                            Columns& sums) const = 0;
};

}  // namespace cevian
