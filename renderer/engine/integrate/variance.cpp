#include "renderer/engine/integrate/variance.h"

#include <algorithm>
#include <bit>

namespace cevian {
namespace {

/// Fewer runs would give an estimate that is itself too noisy to test with.
constexpr unsigned kLeastRuns = 8;
/// Doubling a run's length gains at most this factor over independent samples. It is the gain at an
/// edge. A smooth pixel gains more, but allowing for that would make too many estimates too low.
constexpr double kBestGain = 0.7;

}  // namespace

VarianceEstimator::VarianceEstimator(int samples)
    : samples_(samples),
      longPower_(int(std::bit_width(std::max(1U, samples / kLeastRuns))) - 1),
      shortPower_(std::max(0, longPower_ - 2)) {}

Color VarianceEstimator::spreadOfRuns(std::span<const Color> runSums, Color mean, int power) const {
  Color squares;
  double runs = 0;
  for (int first = 0; first < samples_; first += 1 << power, ++runs) {
    const int end = std::min(first + (1 << power), samples_);
    Color excess = mean * (first - end);
    for (int run = first >> shortPower_; run <= (end - 1) >> shortPower_; ++run)
      excess += runSums[run];
    squares += excess * excess;
  }
  return squares * (runs / ((runs - 1) * samples_ * samples_));
}

Color VarianceEstimator::varianceOfMean(std::span<const Color> runSums) const {
  Color mean;
  for (const Color& sum : runSums) mean += sum;
  mean = mean * (1.0 / samples_);
  const Color ofLong = spreadOfRuns(runSums, mean, longPower_);
  if (longPower_ == shortPower_) return ofLong;
  const Color ofShort = spreadOfRuns(runSums, mean, shortPower_);
  const auto gainOf = [&](int c) {
    const double ratio = ofLong[c] > 0 ? ofLong[c] / ofShort[c] : 1;
    return std::clamp(longPower_ - shortPower_ == 2 ? std::sqrt(ratio) : ratio, kBestGain, 1.0);
  };
  const Color gain = {gainOf(0), gainOf(1), gainOf(2)};
  Color variance, spread = ofLong * (1.0 / samples_);
  // The samples fall into one stratified run for each binary digit of their number.
  for (int power = 0; 1 << power <= samples_; ++power) {
    if (power > longPower_) spread = spread * gain;
    variance += spread * (samples_ & 1 << power);
  }
  return variance;
}

}  // namespace cevian
