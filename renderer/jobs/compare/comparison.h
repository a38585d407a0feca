// This folder holds the comparison of images, and its reports.
#pragma once

#include <optional>
#include <string>

#include "renderer/jobs/compare/page_pair.h"

namespace cevian {

/// Where two images differ most.
struct WorstPlace {
  std::string page, channel;
  int x = 0, y = 0;
  /// Whether the test fails there, and then by its own measure how large the difference is. A place
  /// with the greater pair is the worse.
  std::pair<bool, double> rank;
};

/// How two images differ, over all their pages and channels.
struct Comparison {
  Criteria criteria;
  /// Why the images cannot be laid over each other. If so, the figures mean nothing.
  std::optional<std::string> mismatch = {};
  size_t pages = 0, pixels = 0, failedPixels = 0, pixelsOverHardThreshold = 0;
  /// Pixels with a NaN in either image, or an infinity in only one. They also count as failed.
  size_t invalidPixels = 0;
  double largestError = 0, sumOfSquares = 0;
  size_t samples = 0;  ///< In that sum.
  std::optional<WorstPlace> worst = {};

  /// Takes in the figures of further rows or pages.
  void add(const Comparison& other);

  bool passed() const;
  double rmse() const { return std::sqrt(sumOfSquares / double(std::max<size_t>(samples, 1))); }
  /// The peak signal-to-noise ratio in decibels, for a peak of 1.
  double psnr() const { return -20 * std::log10(rmse()); }
  std::string describe() const;
};

/// Shows where a pair of pages differs.
struct HeatMap {
  /// One channel, which is NaN for an invalid pixel. Within noise it has the standard deviations of
  /// the significant differences, and otherwise each pixel's largest error.
  Image values;
  bool showsSignificance;

  double top() const;
  /// Returns the colour for a share of top(). It follows the square root, which keeps small values
  /// visible beside a large one.
  static Color colorAt(double share);
  /// Invalid pixels are cyan.
  Image draw() const;
};

/// Fills `heatMap` if it is not null. Within noise, throws InputError for pages without variances.
Comparison comparePages(const PagePair& pair, const Criteria& criteria,
                        std::optional<HeatMap>* heatMap = nullptr);

}  // namespace cevian
