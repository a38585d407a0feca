#include "renderer/engine/integrate/film.h"

#include <bit>
#include <numeric>

#include "renderer/engine/integrate/variance.h"

namespace cevian {
namespace {

/// Fewer samples tell too little of a pixel's variance.
constexpr int kLeastSamples = 16;
/// The root grows endlessly steep towards black, where a screen's curve is a line from here down.
constexpr double kDarkestSeen = 0.002;

/// Noise is the standard deviation of the root of a colour, which is about what a screen shows.
/// This is its square, in the mean of the channels.
double squaredNoiseOf(Color mean, Color variance) {
  double sum = 0;
  for (int c = 0; c < 3; ++c) sum += variance[c] / (4 * (mean[c] + kDarkestSeen));
  return sum / 3;
}

}  // namespace

Film::Film(const ImageSettings& settings, const Tile& tile)
    : settings_(settings),
      tile_(tile),
      open_(size_t(tile.width) * tile.height),
      noises_(open_.size()) {
  std::iota(open_.begin(), open_.end(), 0);
  mostRuns_ =
      std::max(runsIn(settings.samples), runsIn(int(std::bit_floor(1U * settings.samples))));
  sums_.resize(mostRuns_ * open_.size());
}

int Film::runPowerFor(int samples) const {
  const bool needsRuns = settings_.noise > 0 || settings_.hasVariance;
  return needsRuns ? VarianceEstimator(samples).runPower() : int(std::bit_width(1U * kMostSamples));
}

bool Film::beginRound() {
  if (open_.empty()) return false;
  first_ = end_;
  end_ = std::min(settings_.samples, std::max(kFirstSamples, 2 * end_));
  const int oldPower = std::exchange(runPower_, runPowerFor(end_));
  for (const int pixel : open_) {
    for (int run = 1; run << oldPower < first_ && runPower_ > oldPower; ++run)
      sumFor(pixel, run << oldPower) += std::exchange(sums_[pixel * mostRuns_ + run], {});
  }
  return true;
}

void Film::endRound(Image& image) {
  const VarianceEstimator estimator(end_);
  const bool isLast = end_ == settings_.samples;
  if (!isLast && (settings_.noise == 0 || end_ < kLeastSamples)) return;
  std::vector<Color> runSums(runsIn(end_));
  for (const int pixel : open_) {
    const int x = tile_.left + pixel % tile_.width, y = tile_.top + pixel / tile_.width;
    PixelSum sum;
    for (size_t run = 0; run < runSums.size(); ++run) {
      sum += sums_[pixel * mostRuns_ + run];
      runSums[run] = sums_[pixel * mostRuns_ + run].radiance;
    }
    image.setColor(x, y, sum.radiance / end_);
    image.pixel(x, y)[3] = float(sum.cover / end_);
    if (isLast && !settings_.hasVariance) continue;
    const Color variance = estimator.varianceOfMean(runSums);
    if (settings_.hasVariance) image.setColor(x, y, variance, image.channels() - 3);
    noises_[pixel] = squaredNoiseOf(sum.radiance / end_, variance) * end_;
    if (!settings_.isTransparent) continue;
    // The outline of a black object shows only in alpha.
    for (size_t run = 0; run < runSums.size(); ++run)
      runSums[run] = grey(sums_[pixel * mostRuns_ + run].cover);
    noises_[pixel] += estimator.varianceOfMean(runSums).x * end_;
  }
  std::erase_if(open_, [&](int pixel) {
    return isLast || noiseAround(pixel) <= settings_.noise * settings_.noise;
  });
}

double Film::noiseAround(int pixel) const {
  const int column = pixel % tile_.width, row = pixel / tile_.width;
  double sum = 0, count = 0;
  for (int y = std::max(row - 1, 0); y < std::min(row + 2, tile_.height); ++y) {
    for (int x = std::max(column - 1, 0); x < std::min(column + 2, tile_.width); ++x) {
      if (x == column && y == row) continue;
      // In a root mean square, the two neighbours along an edge outweigh the six beside it.
      sum += noises_[y * tile_.width + x] * noises_[y * tile_.width + x];
      ++count;
    }
  }
  return count > 0 ? std::sqrt(sum / count) / end_ : HUGE_VAL;
}

}  // namespace cevian
