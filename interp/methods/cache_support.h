#pragma once

#include <memory>
#include <span>

#include "interp/math/box.h"

namespace cevian {

class Interpolant;

/// What a cache asks of a field in space, besides its values. The answers here suit a field that
/// is smooth, and costs the same everywhere.
class CacheSupport {
 public:
  virtual ~CacheSupport() = default;

  /// A field that agrees with this one within the box, and is cheaper there. It may refer to the
  /// field from which the narrowing started, but to none in between. Null if there is no such gain.
  virtual std::unique_ptr<Interpolant> narrowedTo(const Box3& box) const;
  /// The memory that a narrowed field takes.
  virtual size_t bytes() const { return 0; }
  /// The cost of a point that further narrowing could save, in triangles.
  virtual size_t work() const { return 0; }
  /// How far the data within the box may stray from what the faces' corners and smoothness suggest,
  /// as a share of their range.
  virtual double detailIn(const Box3& /*box*/) const { return 0; }
  /// For a field that is a quotient, its denominators at points that are close together. It has a
  /// pole where they pass through 0. Other fields leave `out` as it is.
  virtual void weightSums(std::span<const double> /*points*/, std::span<double> /*out*/) const {}
};

}  // namespace cevian
