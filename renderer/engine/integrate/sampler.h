#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "interp/math/vec.h"

namespace cevian {

/// Random numbers for one sample of one pixel. Over a pixel's samples, each pair is a Sobol
/// sequence with its own Owen scrambling and order (Burley 2020), so it covers the square evenly.
class Sampler {
 public:
  /// What fixes one pair of numbers, which Draws works out.
  struct Seeds {
    uint32_t sample, order, x, y;
  };

  Sampler(uint64_t pixel, uint32_t seed, uint32_t sample)
      : state_(stir(pixel ^ uint64_t{seed} << 33)), sample_(sample) {}

  Seeds next() {
    const uint64_t seeds = stir(state_ += kStep);
    return {sample_, uint32_t(stir(seeds)), uint32_t(seeds), uint32_t(seeds >> 32)};
  }

  void skip(size_t pairs) { state_ += kStep * pairs; }

 private:
  static constexpr uint64_t kStep = 0x9E3779B97F4A7C15;

  static uint64_t stir(uint64_t x) {
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9;
    x = (x ^ x >> 27) * 0x94D049BB133111EB;
    return x ^ x >> 31;
  }

  uint64_t state_;
  uint32_t sample_;
};

/// Draws from many samplers together, as the scrambling is several times as quick in vectors.
class Draws {
 public:
  /// The next pair of numbers in [0, 1) from each of the samplers `samplerAt(i)`. They stay valid
  /// until the next call.
  template <class SamplerAt>
  std::span<const Vec2> from(size_t count, const SamplerAt& samplerAt) {
    seeds_.resize(std::max(count, seeds_.size()));
    for (size_t i = 0; i < count; ++i) seeds_[i] = samplerAt(i).next();
    return toPairs(count);
  }

 private:
  std::span<const Vec2> toPairs(size_t count);

  std::vector<Sampler::Seeds> seeds_;
  std::vector<Vec2> pairs_;
};

}  // namespace cevian
