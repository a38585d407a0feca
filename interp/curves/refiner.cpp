#include "interp/curves/refiner.h"

#include "interp/math/monitor.h"

namespace cevian {
namespace {

/// Speed only. Aiming a little below the tolerance saves a round when the amplification grows.
constexpr double kAim = 0.98;
/// In a domain with holes or bays, negative weights typically magnify an error this much.
constexpr double kLikelyAmplification = 2;

/// The sums' own error aims at the first share of the tolerance, and may grow to the second before
/// they are made anew. The estimate counts it, so these affect only the speed.
constexpr double kUsualShareOfSums = 0.1, kMostShareOfSums = 0.4;

/// Speed only. Far from the tolerance, the amplification is found anew once the polygon has grown
/// so many times.
constexpr size_t kGrowthBetweenChecks = 8;

/// Speed only. Up to so many pairs of a point and a vertex, exact sums take some milliseconds.
constexpr double kMostExactPairs = 1 << 23;

}  // namespace

CurveRefiner::CurveRefiner(CurveSet curves, std::span<const double> points, double tolerance,
                           Start start, size_t vertexBudget)
    : curves_(std::move(curves)),
      firstVertices_(curves_.plan()->firstVertexCount()),
      pointCount_(points.size() / 2),
      stepTolerance_(tolerance),
      staysExact_(start == Start::kExactNearTheEnd),
      sums_([&] {
        if (start != Start::kCoarse)
          splits_ = splitsFor(tolerance / kLikelyAmplification, vertexBudget);
        askedPrecision_ = precisionFor(tolerance, kLikelyAmplification);
        return RunningSums(points, curves_.survey().scale(), edges(), askedPrecision_);
      }()) {}

double CurveRefiner::precisionFor(double tolerance, double amplification) const {
  const double allowed = tolerance / amplification;
  const bool isExact = staysExact_ ||
                       double(pointCount_) * double(vertexCount()) <= kMostExactPairs ||
                       kMostShareOfSums * allowed < RunningSums::kFinestPrecision;
  return isExact ? 0 : std::max(kUsualShareOfSums * allowed, RunningSums::kFinestPrecision);
}

size_t CurveRefiner::splitsFor(double edgeError, size_t mostVertices) const {
  const size_t most = std::max(mostVertices, firstVertices_) - firstVertices_;
  return curves_.plan()->splitsFor(edgeError, splits_, most);
}

void CurveRefiner::advanceTo(size_t splits) {
  const Table rows = curves_.plan()->splitsBetween(splits_, splits);
  splits_ = splits;
  sums_.split(rows, [&] { return edges(); });
}

void CurveRefiner::suitSumsTo(double tolerance) {
  // An earlier amplification is good enough to steer by, but not to stop at.
  const bool isStale = vertexCount() > kGrowthBetweenChecks * verticesAtAmplification_ ||
                       (vertexCount() > verticesAtAmplification_ && splitError() <= tolerance);
  if (!amplification_ || isStale) {
    amplification_ = sums_.amplification();
    verticesAtAmplification_ = vertexCount();
  }
  const double amplification = *amplification_, wanted = precisionFor(tolerance, amplification);
  const bool isTooCoarse = sums_.precision() * amplification > kMostShareOfSums * tolerance;
  if (!isTooCoarse &&
      (askedPrecision_ > 0 || wanted == 0 || edgeError() * amplification <= tolerance))
    return;
  askedPrecision_ = wanted;
  sums_ = RunningSums(sums_.points(), 1, edges(), wanted);
}

size_t CurveRefiner::step(size_t count) {
  const size_t before = splits_;
  advanceTo(splitsFor(0, vertexCount() + count));
  amplification_.reset();
  const double tolerance = std::min(stepTolerance_, edgeError() / 2);
  if (sums_.precision() > edgeError()) {
    suitSumsTo(edgeError());
  } else if (askedPrecision_ == 0 && precisionFor(tolerance, kLikelyAmplification) > 0) {
    suitSumsTo(tolerance);
    // The amplification may rule polynomials out, and must not be found again at every step.
    if (askedPrecision_ == 0) stepTolerance_ = 0;
  }
  return splits_ - before;
}

bool CurveRefiner::refineTo(double tolerance, size_t vertexBudget) {
  if (!(tolerance >= 0)) throw std::invalid_argument("the tolerance must not be negative");
  // Splits do not improve the slopes. If those alone miss the tolerance, the splits match them.
  const double share = std::max(tolerance - slopeError(), slopeError());
  for (suitSumsTo(share); splitError() > share; suitSumsTo(share)) {
    if (vertexCount() >= vertexBudget) return false;
    // The error falls with the square of the number of vertices.
    reportFraction(
        std::max(std::sqrt(share / splitError()), double(vertexCount()) / double(vertexBudget)));
    // In stages, since a coarse polygon says little about the amplification. That drifts a little
    // with each split, so a stage aims slightly beyond the tolerance.
    advanceTo(splitsFor(kAim * share / amplification_.value_or(1) - sums_.precision(),
                        std::min(vertexBudget, 2 * vertexCount())));
  }
  return 2 * slopeError() <= tolerance;
}

double CurveRefiner::splitError() const {
  const double error = edgeError() + sums_.precision();
  return error > 0 ? error * (amplification_ ? *amplification_ : sums_.amplification()) : 0;
}

Table CurveRefiner::values() const {
  const Survey& survey = curves_.survey();
  const Table means = sums_.values();
  const std::vector<double> weights =
      survey.hasSlopes() ? sums_.weightSums() : std::vector<double>(means.rows());
  Table values(means.rows(), survey.channels());
  for (size_t i = 0; i < values.rows(); ++i) survey.finish(means.row(i), weights[i], values.row(i));
  return values;
}

}  // namespace cevian
