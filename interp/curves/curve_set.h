#pragma once

#include <memory>

#include "interp/curves/curve.h"
#include "interp/geometry/polygon_set.h"

namespace cevian {

/// A 2D domain bounded by closed curves that do not cross, with data on them. Nesting decides which
/// are holes. Copies are cheap, share what has been learnt about the curves, and are thread-safe.
///
/// The curves are first looked at in up to 16,384 uneven steps each. A feature that fits between
/// two of these can be missed, unless it has a break.
class CurveSet {
 public:
  /// Throws DomainError, whose element is a curve; so does any later call that meets data which are
  /// not finite.
  CurveSet(std::vector<DataCurve> curves, size_t channels, const CurveSetOptions& options = {});

  size_t channels() const;
  /// Polygons that follow the curves closely.
  const PolygonSet& outline() const;
  /// The least and the greatest value of a channel.
  Vec2 range(size_t channel) const;

 private:
  friend class LimitField;
  friend class CurveRefiner;
  struct Shared;

  std::shared_ptr<Shared> shared_;
};

}  // namespace cevian
