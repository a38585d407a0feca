#pragma once

#include <cstdint>
#include <span>

#include "interp/math/vec.h"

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

}  // namespace cevian
