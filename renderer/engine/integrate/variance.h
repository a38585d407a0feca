#pragma once

#include <span>

#include "renderer/core/color.h"

namespace cevian {

/// Estimates the variance of a pixel's mean from its own samples.
///
/// The usual formula takes the samples as independent. Ours are stratified, and it would be ten
/// times too large along edges. But every aligned run of 2^k samples is stratified by itself, so
/// the spread among runs shows how quickly the variance falls with their length. This measures that
/// rate on short runs, and carries it on from the longest runs of which there are eight to the
/// whole.
class VarianceEstimator {
 public:
  explicit VarianceEstimator(int samples);

  /// A pixel sums its samples in short runs, of two to this power.
  int runPower() const { return shortPower_; }

  /// There have to be two samples or more.
  Color varianceOfMean(std::span<const Color> runSums) const;

 private:
  /// The variance that the mean would have if runs of two to this power were independent.
  Color spreadOfRuns(std::span<const Color> runSums, Color mean, int power) const;

  int samples_, longPower_, shortPower_;
};

}  // namespace cevian
