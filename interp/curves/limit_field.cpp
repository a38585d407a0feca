#include "interp/curves/domain_field.h"

#include "interp/curves/panels.h"
#include "interp/math/batch.h"

namespace cevian {
namespace {

PanelIntegrals integralsAt(const Panels& panels, Vec2 point, bool withGradients) {
  PanelIntegrals integrals(panels, withGradients);
  for (size_t p = 0; p < panels.places.size(); ++p) integrals.add(panels.rows.row(p).data(), point);
  return integrals;
}

}  // namespace

LimitField::LimitField(CurveSet curves) : curves_(std::move(curves)) {
  const CurveSet::LockedPlan turn = curves_.plan();  // Sampling calls the curves' functions.
  panels_ = std::make_shared<Panels>(curves_.survey());
}

double LimitField::shortfall() const {
  return std::max(panels_->shortfall, curves_.survey().slopeShortfall());
}

void LimitField::computeValues(std::span<const double> points, std::span<double> out,
                               const Footprint& /*footprint*/) const {
  const Survey& survey = curves_.survey();
  forEachChunk(points.size() / 2, 64, [&](size_t begin, size_t end) {
    std::vector<double> means(survey.dataCount());
    for (size_t i = begin; i < end; ++i) {
      const PanelIntegrals integrals =
          integralsAt(*panels_, Vec2{points[2 * i], points[2 * i + 1]} * survey.scale(), false);
      for (size_t c = 0; c < means.size(); ++c) means[c] = integrals.value(c);
      survey.finish(means, integrals.weight(), out.subspan(i * channels(), channels()));
    }
  });
}

void LimitField::computeGradients(std::span<const double> points, std::span<double> out) const {
  const Survey& survey = curves_.survey();
  const auto kernel = [&](std::span<const double> some, std::span<double> rows) {
    for (size_t i = 0; i < some.size() / 2; ++i) {
      const PanelIntegrals at =
          integralsAt(*panels_, Vec2{some[2 * i], some[2 * i + 1]} * survey.scale(), true);
      for (size_t c = 0, excess = channels(); c < channels(); ++c, ++excess) {
        Vec2 gradient = at.gradient(c);
        if (survey.hasSlopes()) {
          gradient +=
              (at.gradient(excess) - at.weightGradient() * (at.value(excess) / at.weight())) /
              (at.weight() * survey.reach());
        }
        gradient = gradient * (survey.scale() * (survey.restore(1, c) - survey.restore(0, c)));
        rows[2 * (i * channels() + c)] = gradient.x;
        rows[2 * (i * channels() + c) + 1] = gradient.y;
      }
    }
  };
  runInChunks(points, 2, out, kPanelOrder * panels_->places.size(), [&](auto some, auto rows) {
    runBesideBoundary(some, 2, rows, survey.scale(), kernel);
  });
}

}  // namespace cevian
