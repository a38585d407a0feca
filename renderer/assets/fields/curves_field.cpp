#include "renderer/assets/fields/curves_field.h"

#include <fmt/format.h>

#include "interp/curves/limit_field.h"
#include "interp/fields/make_field.h"

namespace cevian {
namespace {

/// So many points take about 300 MB with three channels. Batches beyond it start afresh in the next
/// pass.
constexpr size_t kMostKeptPoints = 1 << 22;

}  // namespace

CurvesField::CurvesField(CurvesFile file, MethodOptions options, size_t vertexBudget)
    : file_(std::move(file)),
      options_(std::move(options)),
      vertexBudget_(vertexBudget),
      curves_(file_.makeCurveSet()) {
  file_.requireData();
  if (!options_.warn) options_.warn = [](const std::string&) {};
  file_.located([&] {
    if (const std::optional<Table> values = file_.vertexValues()) {
      fixed_ = makeField(file_.polygons(), *values, options_);
    } else if (options_.method != kMeanValue) {
      fixed_ = sampledField();
    } else if (options_.tolerance < kLeastRefinedTolerance) {
      auto limit = std::make_unique<LimitField>(curves_);
      if (limit->shortfall() > options_.tolerance) warnOfShortfall(limit->shortfall());
      fixed_ = std::move(limit);
    }
  });
}

std::unique_ptr<Interpolant> CurvesField::sampledField() const {
  // The polygon and the method share the tolerance.
  MethodOptions options = options_;
  options.tolerance /= 2;
  const double tolerance = std::max(options.tolerance, kLeastSampledTolerance);
  const CurveRefiner refiner(curves_, {}, tolerance, vertexBudget_);
  if (refiner.errorEstimate() > tolerance) {
    warnOfShortfall(refiner.errorEstimate());
  } else if (options_.tolerance > 0 && options_.tolerance < refiner.errorEstimate()) {
    options_.warn(file_.location().describe(
        fmt::format("{} follows curves and their data to {:g} only", options_.method, tolerance)));
  }
  const auto [polygons, values] = refiner.vertexData();
  try {
    return makeField(PolygonSet(polygons), values, options);
  } catch (const DomainError& error) {
    throw DomainError(
        std::string("on the polygon that samples the curves and their data: ") + error.what(),
        error.element());
  }
}

CurveRefiner CurvesField::refinerFor(const Table& points) const {
  if (!earlier_.empty()) {
    const auto found = earlier_.find({points.cells().begin(), points.cells().end()});
    if (found != earlier_.end()) {
      ++resumedBatches_;
      return found->second;
    }
  }
  return {curves_, points.cells(), options_.tolerance * looseness_, vertexBudget_};
}

Table CurvesField::evaluate(const Table& points) const {
  if (fixed_) return fixed_->evaluate(points);
  return file_.located([&] {
    CurveRefiner refiner = refinerFor(points);
    if (!refiner.refineTo(options_.tolerance * looseness_, vertexBudget_) && looseness_ == 1) {
      warnOfShortfall(refiner.errorEstimate());
    }
    Table values = refiner.values();
    const std::lock_guard lock(keptMutex_);
    if (looseness_ > 1 && (keptPoints_ += points.rows()) <= kMostKeptPoints) {
      kept_.emplace(std::vector(points.cells().begin(), points.cells().end()), std::move(refiner));
    }
    return values;
  });
}

void CurvesField::beginPass(double looseness) {
  looseness_ = looseness;
  earlier_ = std::move(kept_);
  kept_.clear();
  keptPoints_ = 0;
}

void CurvesField::warnOfShortfall(double reached) const {
  std::call_once(hasWarned_, [&] {
    options_.warn(Location{file_.location().file}.describe(
        fmt::format("the tolerance of {:g} was not reached within the vertex budget; the estimated "
                    "error is {:.2g} of the data's range",
                    options_.tolerance, reached)));
  });
}

}  // namespace cevian
