#include "renderer/jobs/compare/page_pair.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

namespace cevian {
namespace {

/// A pixel's variance is itself an estimate, from samples that are far from normal. It is trusted
/// as much as one from this many degrees of freedom, for both renders together.
constexpr double kDegreesOfFreedom = 7;

struct Block {
  double difference = 0, variance = 0, slack = 0;
  double squaredVariances = 0;  ///< The sum over its pixels.

  void operator+=(const Block& other) {
    difference += other.difference;
    variance += other.variance;
    slack += other.slack;
    squaredVariances += other.squaredVariances;
  }
};

struct Level {
  int width, height, side;
  std::vector<Block> blocks = std::vector<Block>(size_t(width) * height);

  Block& at(int x, int y) { return blocks[size_t(y) * width + x]; }

  /// The sum over a block and its eight neighbours, and the largest variance of any of them.
  std::pair<Block, double> around(int x, int y) {
    std::pair<Block, double> pool;
    for (int j = std::max(y - 1, 0); j < std::min(y + 2, height); ++j) {
      for (int i = std::max(x - 1, 0); i < std::min(x + 2, width); ++i) {
        pool.first += at(i, j);
        pool.second = std::max(pool.second, at(i, j).variance);
      }
    }
    return pool;
  }
};

/// The chance that a normal variable is further from its mean than this many standard deviations.
double chanceBeyond(double score) {
  return std::erfc(score / std::numbers::sqrt2);
}

/// Returns the block's difference as the standard deviations of a normal variable that is as rare.
double scoreOf(Level& level, int x, int y) {
  const Block& own = level.at(x, y);
  const double excess = std::abs(own.difference) - own.slack;
  if (!(excess > 0)) return 0;
  // A few pixels may all have missed a rare, bright path, or the sliver of an edge. Their
  // neighbours' variance then tells what theirs does not.
  constexpr int kLargestPooledSide = 2;
  const auto [pool, variance] =
      level.side <= kLargestPooledSide ? level.around(x, y) : std::pair(own, own.variance);
  if (variance == 0) return kHighestScore;
  // Welch and Satterthwaite's degrees of freedom: a block whose variance comes from few of its
  // pixels has few. The logarithm then turns Student's t into a normal score (Wallace 1959).
  const double freedom = kDegreesOfFreedom * pool.variance * pool.variance / pool.squaredVariances;
  return std::min(kHighestScore,
                  std::sqrt((freedom - 0.5) * std::log1p(excess * excess / (variance * freedom))));
}

}  // namespace

std::vector<float> findSignificant(const NoisyDifference& pixels, size_t channels) {
  Level level = {pixels.width, pixels.height, 1};
  for (size_t i = 0; i < level.blocks.size(); ++i) {
    const double variance = pixels.variance[i];
    level.blocks[i] = {pixels.difference[i], variance, pixels.slack[i], variance * variance};
  }
  std::vector<float> scores(level.blocks.size());
  const int levels = 1 + int(std::bit_width(unsigned(std::max(pixels.width, pixels.height)) - 1));
  for (int step = 0; step < levels; ++step) {
    // Bonferroni's correction: each size gets an equal share of the false alarms, and so does each
    // of its blocks. It holds however the tests depend on each other.
    const double rarity =
        kFalseAlarmRate / (double(channels) * levels * double(level.blocks.size()));
    Level coarser = {(level.width + 1) / 2, (level.height + 1) / 2, 2 * level.side};
    for (int y = 0; y < level.height; ++y) {
      for (int x = 0; x < level.width; ++x) {
        const double score = scoreOf(level, x, y);
        // A block that has failed is left out of the larger ones, or they would fail for it again.
        if (score < 1 || chanceBeyond(score) >= rarity) {
          coarser.at(x / 2, y / 2) += level.at(x, y);
          continue;
        }
        for (int j = y * level.side; j < std::min((y + 1) * level.side, pixels.height); ++j) {
          for (int i = x * level.side; i < std::min((x + 1) * level.side, pixels.width); ++i) {
            float& own = scores[size_t(j) * pixels.width + i];
            if (own == 0) own = float(score);
          }
        }
      }
    }
    level = std::move(coarser);
  }
  return scores;
}

}  // namespace cevian
