#pragma once

#include <mutex>

#include "interp/curves/curve_set.h"
#include "interp/curves/split_plan.h"

namespace cevian {

struct CurveSet::Shared {
  Shared(std::vector<DataCurve> curves, size_t channels, const CurveSetOptions& options)
      : survey(std::move(curves), channels, options), plan_(survey, options.firstVertices) {}

  /// Runs `work(plan)` while no other thread can grow the plan or call the curves' functions.
  template <class Work>
  auto locked(const Work& work) {
    const std::lock_guard lock(mutex_);
    return work(plan_);
  }

  const Survey survey;

 private:
  std::mutex mutex_;
  SplitPlan plan_;
};

}  // namespace cevian
