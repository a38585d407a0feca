#include "interp/curves/domain_field.h"

#include <sstream>

#include "interp/fields/make_field.h"
#include "interp/geometry/domain_error.h"
#include "interp/math/monitor.h"

namespace cevian {
namespace {

/// Below this tolerance, quadrature is faster than a polygon.
constexpr double kLeastRefinedTolerance = 1e-6;
/// The closest that a polygon follows the curves for methods that need vertices, whose cost grows
/// quickly with their number.
constexpr double kFinestSampling = 1e-4;
/// So many points take about 300 MB with three channels. Batches beyond it start afresh in the next
/// pass.
constexpr size_t kMostKeptPoints = 1 << 22;

/// Gradients of a refined field are differences over this share of a region's size.
constexpr double kDifferenceStep = 1e-7;

/// The default budget has so many more vertices for each curve. A circle among others needs some
/// hundreds at a tolerance of 1e-3.
constexpr size_t kBudgetForCurve = 2000;

}  // namespace

DomainField::DomainField(CurveDomain domain, const std::optional<VertexTable>& vertices,
                         MethodOptions options, std::optional<size_t> vertexBudget)
    : options_(std::move(options)),
      family_(findFamily(options_.method)),
      domain_(std::move(domain)),
      vertexBudget_(vertexBudget.value_or(kDefaultVertexBudget +
                                          kBudgetForCurve * (domain_.curveCount() - 1))) {
  options_.warn = onceEach(options_.warn);  // Each region would give the same warnings.
  if (domain_.givesSlopes()) {
    if (!family_.hasMeanValueWeights)
      throw MethodError("slopes need mean_value or bounded_mean_value, not " + options_.method);
    domain_ = domain_.withSlopes(options_.tolerance);
  }
  if (vertices) {
    fixed_.push_back(makeField(vertices->first, vertices->second, options_));
  } else if (!family_.hasMeanValueWeights || options_.tolerance < kLeastRefinedTolerance) {
    for (size_t r = 0; r < domain_.regions().size(); ++r) fixed_.push_back(fixedField(r));
  }
}

std::unique_ptr<Interpolant> DomainField::fixedField(size_t region) const {
  const CurveSet& curves = domain_.regions()[region].curves;
  if (!family_.hasMeanValueWeights) return sampledField(curves);
  auto field = std::make_unique<LimitField>(curves);
  if (field->shortfall() > options_.tolerance) warnOfShortfall(field->shortfall());
  if (!family_.isBounded) return field;
  return limitedField(std::move(field), domain_.limitsIn(region));
}

std::unique_ptr<Interpolant> DomainField::sampledField(const CurveSet& curves) const {
  // The polygon and the method share the tolerance.
  MethodOptions options = options_;
  options.tolerance /= 2;
  const double tolerance = std::max(options.tolerance, kFinestSampling);
  CurveRefiner refiner(curves, {}, tolerance, CurveRefiner::Start::kNearTheEnd, vertexBudget_);
  refiner.refineTo(tolerance, vertexBudget_);
  if (refiner.errorEstimate() > tolerance) {
    warnOfShortfall(refiner.errorEstimate());
  } else if (options_.tolerance > 0 && options_.tolerance < refiner.errorEstimate()) {
    std::ostringstream text;
    text << options_.method << " follows curves and their data to " << tolerance << " only";
    options_.warn(text.str());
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

DomainRefiner DomainField::refinerFor(const Refiners::key_type& batch) const {
  {
    const std::lock_guard lock(keptMutex_);
    if (auto earlier = earlier_.extract(batch)) {
      ++resumedBatches_;
      return std::move(earlier.mapped());
    }
  }
  using Start = CurveRefiner::Start;
  return refinerAt(batch.first, options_.tolerance * looseness_,
                   batch.second ? Start::kExactNearTheEnd : Start::kNearTheEnd);
}

DomainRefiner DomainField::refinerAt(std::span<const double> points, double tolerance,
                                     CurveRefiner::Start start) const {
  return {domain_, points, tolerance, start, vertexBudget_, family_.isBounded};
}

Table DomainField::evaluate(const Table& points, bool isSmooth) const {
  if (!isRefined()) {
    const CurveDomain::Shares shares = domain_.deal(points.cells());
    return shares.gather(channels(), [&](size_t r) {
      return domain_.withFlatOutside(shares.points[r], evaluateIn(r, shares.points[r]));
    });
  }
  Refiners::key_type batch = {{points.cells().begin(), points.cells().end()}, isSmooth};
  DomainRefiner refiner = refinerFor(batch);
  if (!refiner.refineTo(options_.tolerance * looseness_, vertexBudget_) && looseness_ == 1)
    warnOfShortfall(refiner.errorEstimate());
  Table values = refiner.values();
  const std::lock_guard lock(keptMutex_);
  if (looseness_ > 1 && (keptPoints_ += points.rows()) <= kMostKeptPoints)
    kept_.emplace(std::move(batch), std::move(refiner));
  return values;
}

Table DomainField::evaluateIn(size_t region, const Table& points) const {
  const CurveSet& curves = domain_.regions()[region].curves;
  if (family_.hasMeanValueWeights && curves.survey().isConstant())
    return curves.constantRows(points.rows());
  if (!isRefined()) return fixed_[region]->evaluate(points);
  CurveRefiner refiner(curves, points.cells(), options_.tolerance,
                       CurveRefiner::Start::kExactNearTheEnd, vertexBudget_);
  if (!refiner.refineTo(options_.tolerance, vertexBudget_))
    warnOfShortfall(refiner.errorEstimate());
  Table values = refiner.values();
  if (family_.isBounded) domain_.limitsIn(region).apply(points.cells(), 2, values.cells());
  return values;
}

Table DomainField::gradients(const Table& points) const {
  const CurveDomain::Shares shares = domain_.deal(points.cells());
  return shares.gather(2 * channels(), [&](size_t r) {
    return domain_.withFlatOutside(shares.points[r], gradientsIn(r, shares.points[r]));
  });
}

Table DomainField::gradientsIn(size_t region, const Table& points) const {
  if (!isRefined()) return fixed_[region]->gradients(points);
  // One batch has one polygon, so differences within it are free of its error.
  const double step = kDifferenceStep * domain_.regions()[region].outline.bounds().diagonal();
  Table places(0, 2), rows(points.rows(), 2 * channels());
  for (size_t i = 0; i < points.rows(); ++i) {
    for (const Vec2 offset : {Vec2{}, {step, 0}, {0, step}})
      places.append({points(i, 0) + offset.x, points(i, 1) + offset.y});
  }
  const Table values = evaluateIn(region, places);
  for (size_t i = 0; i < rows.rows(); ++i) {
    for (size_t column = 0; column < rows.columns(); ++column) {
      const size_t c = column / 2, axis = column % 2;
      rows(i, column) = (values(3 * i + 1 + axis, c) - values(3 * i, c)) / step;
    }
  }
  return rows;
}

void DomainField::beginPass(double looseness) {
  looseness_ = looseness;
  earlier_ = std::move(kept_);
  kept_.clear();
  keptPoints_ = 0;
}

void DomainField::warnOfShortfall(double reached) const {
  std::call_once(hasWarned_, [&] {
    std::ostringstream text;
    text << "the tolerance of " << options_.tolerance
         << " was not reached within the vertex budget; ";
    text.precision(2);
    text << "the estimated error is " << reached << " of the data's range";
    options_.warn(text.str());
  });
}

}  // namespace cevian
