#include "renderer/engine/integrate/aovs.h"

#include <algorithm>
#include <bit>

namespace cevian {
namespace {

/// Fewer runs would give an estimate that is itself too noisy to test with.
constexpr unsigned kLeastRuns = 8;
constexpr int kShortRunsInLong = 4;
/// Doubling a run's length gains at most this factor over independent samples. It is the gain at an
/// edge. A smooth pixel gains more, but allowing for that would make too many estimates too low.
constexpr double kBestGain = 0.7;

}  // namespace

VarianceEstimator::VarianceEstimator(int samples)
    : samples_(samples),
      longRun_(int(std::bit_floor(std::max(1U, samples / kLeastRuns)))),
      shortRun_(std::max(1, longRun_ / kShortRunsInLong)) {}

double VarianceEstimator::spreadOfRuns(std::span<const Color> runSums, int channel,
                                       int length) const {
  double mean = 0, squares = 0, runs = 0;
  for (const Color& sum : runSums) mean += sum[channel];
  mean /= samples_;
  for (int first = 0; first < samples_; first += length, ++runs) {
    const int end = std::min(first + length, samples_);
    double excess = -mean * (end - first);
    for (size_t run = runOf(first); run <= runOf(end - 1); ++run) excess += runSums[run][channel];
    squares += excess * excess;
  }
  return squares * runs / (runs - 1) / (double(samples_) * samples_);
}

Color VarianceEstimator::varianceOfMean(std::span<const Color> runSums) const {
  double variance[3] = {};
  for (int c = 0; c < 3; ++c) {
    const double ofLong = spreadOfRuns(runSums, c, longRun_),
                 ofShort = spreadOfRuns(runSums, c, shortRun_);
    if (!(ofLong > 0) || longRun_ == shortRun_) {
      variance[c] = ofLong;
      continue;
    }
    const double gain =
        std::clamp(std::pow(ofLong / ofShort, 1 / std::log2(longRun_ / shortRun_)), kBestGain, 1.0);
    // The samples fall into one stratified run for each binary digit of their number.
    for (int run = 1; run <= samples_; run *= 2) {
      if ((samples_ & run) != 0)
        variance[c] +=
            ofLong * run / samples_ * std::pow(gain, std::log2(std::max(1, run / longRun_)));
    }
  }
  return {variance[0], variance[1], variance[2]};
}

}  // namespace cevian
