#include "interp/curves/refiner.h"

#include "interp/curves/shared_curves.h"

namespace cevian {
namespace {

/// Speed only. Aiming a little below the tolerance saves a round when the amplification grows.
constexpr double kAim = 0.98;
/// In a domain with holes or bays, negative weights typically magnify an error this much.
constexpr double kLikelyAmplification = 2;

}  // namespace

CurveRefiner::CurveRefiner(CurveSet curves, std::span<const double> points)
    : CurveRefiner(std::move(curves), points, 0, 0) {}

CurveRefiner::CurveRefiner(CurveSet curves, std::span<const double> points, double tolerance,
                           size_t vertexBudget)
    : curves_(std::move(curves)),
      firstVertices_(
          curves_.shared_->locked([](const SplitPlan& plan) { return plan.firstVertexCount(); })),
      sums_([&] {
        splits_ = splitsFor(tolerance / kLikelyAmplification, vertexBudget);
        return RunningSums(points, curves_.shared_->survey.scale(), edges());
      }()) {
  refineTo(tolerance, vertexBudget);
}

size_t CurveRefiner::splitsFor(double edgeError, size_t mostVertices) const {
  const size_t most = std::max(mostVertices, firstVertices_) - firstVertices_;
  return curves_.shared_->locked(
      [&](SplitPlan& plan) { return plan.splitsFor(edgeError, splits_, most); });
}

Table CurveRefiner::edges() const {
  return curves_.shared_->locked([&](const SplitPlan& plan) { return plan.edgesAfter(splits_); });
}

void CurveRefiner::advanceTo(size_t splits) {
  const Table rows = curves_.shared_->locked(
      [&](const SplitPlan& plan) { return plan.splitsBetween(splits_, splits); });
  splits_ = splits;
  sums_.split(rows, [&] { return edges(); });
}

size_t CurveRefiner::step(size_t count) {
  const size_t before = splits_;
  advanceTo(splitsFor(0, vertexCount() + count));
  return splits_ - before;
}

bool CurveRefiner::refineTo(double tolerance, size_t vertexBudget) {
  if (!(tolerance >= 0)) throw std::invalid_argument("the tolerance must not be negative");
  while (errorEstimate() > tolerance) {
    if (vertexCount() >= vertexBudget) return false;
    // In stages, since a coarse polygon says little about the amplification. That drifts a little
    // with each split, so a stage aims slightly beyond the tolerance.
    advanceTo(splitsFor(kAim * tolerance / sums_.amplification(),
                        std::min(vertexBudget, 2 * vertexCount())));
  }
  return true;
}

double CurveRefiner::errorEstimate() const {
  const double edgeError =
      curves_.shared_->locked([&](const SplitPlan& plan) { return plan.errorAfter(splits_); });
  return edgeError > 0 ? edgeError * sums_.amplification() : 0;
}

Table CurveRefiner::values() const {
  Table values = sums_.values();
  for (size_t i = 0; i < values.rows(); ++i) {
    for (size_t c = 0; c < values.columns(); ++c) {
      values(i, c) = curves_.shared_->survey.restore(values(i, c), c);
    }
  }
  return values;
}

std::vector<Polygon> CurveRefiner::polygons() const {
  return curves_.shared_->locked(
      [&](const SplitPlan& plan) { return plan.polygonsAfter(splits_); });
}

std::pair<std::vector<Polygon>, Table> CurveRefiner::vertexData() const {
  const Survey& survey = curves_.shared_->survey;
  std::vector<Polygon> polygons;
  std::vector<double> cells;
  for (const Table& samples :
       curves_.shared_->locked([&](const SplitPlan& plan) { return plan.samplesAfter(splits_); })) {
    Polygon& polygon = polygons.emplace_back();
    for (size_t i = 0; i < samples.rows(); ++i) {
      polygon.push_back(positionIn(samples.row(i)) / survey.scale());
      for (size_t c = 0; c < survey.channels(); ++c)
        cells.push_back(survey.restore(samples(i, 2 + c), c));
    }
  }
  return {std::move(polygons), Table::fromCells(survey.channels(), std::move(cells))};
}

}  // namespace cevian
