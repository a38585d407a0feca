#pragma once

#include "renderer/engine/integrate/wave.h"
#include "renderer/io/image/tiles.h"

namespace cevian {

/// The sums of a tile's samples, and the choice of the pixels that take more.
///
/// Each round doubles the samples. With a noise to reach, only the pixels that are still too noisy
/// go on. A pixel is judged by the eight around it, and never by its own samples: those that have
/// missed a rare, bright path look quiet, and stopping just them would darken the picture.
class Film {
 public:
  static constexpr int kFirstSamples = 4;

  Film(const ImageSettings& settings, const Tile& tile);

  /// False once all pixels have stopped.
  bool beginRound();
  /// The pixels of this round, numbered row by row within the tile.
  std::span<const int> openPixels() const { return open_; }
  int firstSample() const { return first_; }
  int endSample() const { return end_; }
  PixelSum& sumFor(int pixel, int sample) {
    return sums_[pixel * mostRuns_ + (sample >> runPower_)];
  }
  /// Puts the round's pixels into the whole picture, and stops those that are done.
  void endRound(Image& image);

 private:
  int runPowerFor(int samples) const;
  size_t runsIn(int samples) const { return ((samples - 1) >> runPowerFor(samples)) + 1; }
  /// The square of the noise that the pixel is likely to have.
  double noiseAround(int pixel) const;

  const ImageSettings& settings_;
  Tile tile_;
  std::vector<int> open_;
  int first_ = 0, end_ = 0;
  /// For a variance, each pixel keeps a sum for each run of its samples. See VarianceEstimator.
  int runPower_ = 0;
  size_t mostRuns_ = 1;
  std::vector<PixelSum> sums_;
  /// For each pixel, the square of its noise times its samples.
  std::vector<double> noises_;
};

}  // namespace cevian
