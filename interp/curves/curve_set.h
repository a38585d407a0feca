#pragma once

#include <memory>
#include <mutex>

#include "interp/curves/split_plan.h"

namespace cevian {

/// A 2D domain bounded by closed curves that do not cross, with data on them. Nesting decides which
/// are holes. Copies are cheap, share what has been learnt about the curves, and are thread-safe.
///
/// The curves are first looked at in up to 16,384 uneven steps each. A feature that fits between
/// two of these can be missed, unless it has a break.
class CurveSet {
 public:
  /// While this lives, no other thread can grow the plan or call the curves' functions.
  struct LockedPlan {
    std::unique_lock<std::mutex> lock;
    SplitPlan* plan;

    SplitPlan* operator->() const { return plan; }
  };

  /// Throws DomainError, whose element is a curve; so does any later call that meets data which are
  /// not finite.
  CurveSet(std::vector<DataCurve> curves, size_t channels, const CurveSetOptions& options = {})
      : shared_(std::make_shared<Shared>(std::move(curves), channels, options)) {}

  size_t channels() const { return survey().channels(); }
  /// Polygons that follow the curves closely.
  const PolygonSet& outline() const { return survey().outline(); }
  /// The least and the greatest value of a channel.
  Vec2 range(size_t channel) const { return survey().range(channel); }

  const Survey& survey() const { return shared_->survey; }
  LockedPlan plan() const { return {std::unique_lock(shared_->mutex), &shared_->plan}; }

 private:
  struct Shared {
    Shared(std::vector<DataCurve> curves, size_t channels, const CurveSetOptions& options)
        : survey(std::move(curves), channels, options), plan(survey, options.firstVertices) {}

    const Survey survey;
    std::mutex mutex;
    SplitPlan plan;
  };

  std::shared_ptr<Shared> shared_;
};

}  // namespace cevian
