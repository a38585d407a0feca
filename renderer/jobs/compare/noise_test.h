#pragma once

#include <vector>

namespace cevian {

/// The share of pairs of honest renders that the test is built to fail, at most.
inline constexpr double kFalseAlarmRate = 1e-3;
/// A difference without any noise gets this many standard deviations. More would say nothing, and
/// would crowd the others out of a heat map.
inline constexpr double kHighestScore = 40;

/// How one channel of two renders differs, pixel by pixel and row after row.
struct NoisyDifference {
  int width = 0, height = 0;
  std::vector<float> difference;
  std::vector<float> variance;  ///< The estimated variance of that difference.
  std::vector<float> slack;     ///< So much of a difference counts for nothing.
};

/// Tests whether the difference can be noise, in single pixels and in square blocks of every size
/// that is a power of two. The false alarms are shared among the `channels` that are being tested.
///
/// Returns for each pixel how many standard deviations the difference is in the smallest
/// significant block that holds it, and 0 where it is in none.
std::vector<float> findSignificant(const NoisyDifference& pixels, size_t channels);

}  // namespace cevian
