// This folder holds the comparison of images, and its reports.
#pragma once

#include <optional>
#include <string>

#include "renderer/io/image/image_file.h"

namespace cevian {

/// How two images differ, over all their channels. Two files of integers are compared as stored,
/// from 0 to 1; otherwise both are taken as linear.
struct Comparison {
  /// Why the images cannot be laid over each other. If so, the figures mean nothing.
  std::optional<std::string> mismatch;
  double threshold = 0, largestError = 0, rmse = 0;
  size_t pixels = 0, pixelsOver = 0;
  /// Pixels with a NaN in either image, or an infinity in only one. They also count as over.
  size_t invalidPixels = 0;
  /// Each pixel's largest error, in one channel.
  std::optional<Image> errors;

  bool passed() const { return !mismatch && pixelsOver == 0; }
  /// The peak signal-to-noise ratio in decibels, for a peak of 1.
  double psnr() const { return -20 * std::log10(rmse); }
  std::string describe() const;
  /// The map runs from black to yellow at the largest error. Invalid pixels are cyan.
  std::optional<Image> heatMap() const;
};

Comparison compareImages(const StoredImage& a, const StoredImage& b, double threshold);

}  // namespace cevian
