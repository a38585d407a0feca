#include "renderer/assets/fields/curves_field.h"

#include <fmt/format.h>

#include "interp/curves/limit_field.h"
#include "interp/fields/make_field.h"
#include "interp/math/once_each.h"

namespace cevian {
namespace {

/// So many points take about 300 MB with three channels. Batches beyond it start afresh in the next
/// pass.
constexpr size_t kMostKeptPoints = 1 << 22;

/// The default budget has so many more vertices for each curve. A circle among others needs some
/// hundreds at a tolerance of 1e-3.
constexpr size_t kBudgetForCurve = 2000;

}  // namespace

CurvesField::CurvesField(CurvesFile file, MethodOptions options, std::optional<size_t> vertexBudget)
    : file_(std::move(file)),
      options_(std::move(options)),
      domain_(file_.makeDomain()),
      vertexBudget_(vertexBudget.value_or(kDefaultVertexBudget +
                                          kBudgetForCurve * (domain_.curveCount() - 1))) {
  file_.requireData();
  // Each region would give the same warnings.
  options_.warn = onceEach(options_.warn ? options_.warn : [](const std::string&) {});
  if (!file_.vertexValues() && options_.method == kMeanValue &&
      options_.tolerance >= kLeastRefinedTolerance)
    return;
  std::vector<std::unique_ptr<Interpolant>> fields;
  for (const CurveDomain::Part& region : domain_.regions()) {
    fixedParts_.push_back(
        fields.emplace_back(file_.located([&] { return fixedField(region.curves); })).get());
  }
  fixed_ = fieldByRegions(domain_, std::move(fields));
}

std::unique_ptr<Interpolant> CurvesField::fixedField(const CurveSet& curves) const {
  if (const std::optional<Table> values = file_.vertexValues())
    return makeField(file_.polygons(), *values, options_);
  if (options_.method != kMeanValue) return sampledField(curves);
  auto limit = std::make_unique<LimitField>(curves);
  if (limit->shortfall() > options_.tolerance) warnOfShortfall(limit->shortfall());
  return limit;
}

std::unique_ptr<Interpolant> CurvesField::sampledField(const CurveSet& curves) const {
  // The polygon and the method share the tolerance.
  MethodOptions options = options_;
  options.tolerance /= 2;
  const double tolerance = std::max(options.tolerance, kLeastSampledTolerance);
  CurveRefiner refiner(curves, {}, tolerance, CurveRefiner::Start::kNearTheEnd, vertexBudget_);
  refiner.refineTo(tolerance, vertexBudget_);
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

DomainRefiner CurvesField::refinerFor(const Refiners::key_type& batch) const {
  {
    const std::lock_guard lock(keptMutex_);
    if (auto earlier = earlier_.extract(batch)) {
      ++resumedBatches_;
      return std::move(earlier.mapped());
    }
  }
  using Start = CurveRefiner::Start;
  return {domain_, batch.first, options_.tolerance * looseness_,
          batch.second ? Start::kExactNearTheEnd : Start::kNearTheEnd, vertexBudget_};
}

Table CurvesField::evaluate(const Table& points, bool isSmooth) const {
  if (fixed_) return fixed_->evaluate(points);
  return file_.located([&] {
    Refiners::key_type batch = {{points.cells().begin(), points.cells().end()}, isSmooth};
    DomainRefiner refiner = refinerFor(batch);
    if (!refiner.refineTo(options_.tolerance * looseness_, vertexBudget_) && looseness_ == 1)
      warnOfShortfall(refiner.errorEstimate());
    Table values = refiner.values();
    const std::lock_guard lock(keptMutex_);
    if (looseness_ > 1 && (keptPoints_ += points.rows()) <= kMostKeptPoints)
      kept_.emplace(std::move(batch), std::move(refiner));
    return values;
  });
}

Table CurvesField::evaluateIn(size_t region, const Table& points) const {
  if (fixed_) return fixedParts_[region]->evaluate(points);
  return file_.located([&] {
    CurveRefiner refiner(domain_.regions()[region].curves, points.cells(), options_.tolerance,
                         CurveRefiner::Start::kExactNearTheEnd, vertexBudget_);
    if (!refiner.refineTo(options_.tolerance, vertexBudget_))
      warnOfShortfall(refiner.errorEstimate());
    return refiner.values();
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
