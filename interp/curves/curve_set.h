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
      : CurveSet(Survey(std::move(curves), channels, options), options.firstVertices,
                 std::make_shared<std::mutex>()) {}

  /// The same curves, with a survey that is made from this one's and may call their functions.
  CurveSet resurveyed(const std::function<Survey(const Survey&)>& change) const {
    const std::lock_guard lock(*shared_->mutex);
    return {change(survey()), shared_->firstVertices, shared_->mutex};
  }

  size_t channels() const { return survey().channels(); }
  /// Polygons that follow the curves closely.
  const PolygonSet& outline() const { return survey().outline(); }
  /// The least and the greatest value of a channel.
  Vec2 range(size_t channel) const { return survey().range(channel); }

  /// The field at so many points, if the survey says that it is constant.
  Table constantRows(size_t count) const {
    Table rows(count, channels());
    for (size_t i = 0; i < rows.cells().size(); ++i) rows.cells()[i] = range(i % channels()).x;
    return rows;
  }

  const Survey& survey() const { return shared_->survey; }
  LockedPlan plan() const { return {std::unique_lock(*shared_->mutex), &shared_->plan}; }

 private:
  struct Shared {
    Shared(Survey own, size_t first, std::shared_ptr<std::mutex> turn)
        : survey(std::move(own)),
          firstVertices(first),
          mutex(std::move(turn)),
          plan(survey, first) {}

    const Survey survey;
    size_t firstVertices;
    std::shared_ptr<std::mutex> mutex;  ///< All sets that call the same functions share it.
    SplitPlan plan;
  };

  CurveSet(Survey survey, size_t firstVertices, std::shared_ptr<std::mutex> mutex)
      : shared_(std::make_shared<Shared>(std::move(survey), firstVertices, std::move(mutex))) {}

  std::shared_ptr<Shared> shared_;
};

}  // namespace cevian
