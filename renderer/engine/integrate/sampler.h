#pragma once

#include <cstdint>

#include "interp/math/vec.h"

namespace cevian {

/// Random numbers for one sample of one pixel. Over a pixel's samples, each pair is a Sobol
/// sequence with its own Owen scrambling and order (Burley 2020), so it covers the square evenly.
class Sampler {
 public:
  Sampler(uint64_t pixel, uint32_t seed, uint32_t sample)
      : state_(stir(pixel ^ uint64_t{seed} << 33)), reversedSample_(reverse(sample)) {}

  /// Returns the next pair of numbers, each in [0, 1).
  Vec2 next() {
    const uint64_t seeds = stir(state_ += kStep), order = stir(seeds);
    const uint32_t index = reverse(scramble(reversedSample_, uint32_t(order)));
    return {reverse(scramble(index, uint32_t(seeds))) * 0x1p-32,
            reverse(scramble(timesPascal(index), uint32_t(seeds >> 32))) * 0x1p-32};
  }

  void skip(size_t pairs) { state_ += kStep * pairs; }

 private:
  static constexpr uint64_t kStep = 0x9E3779B97F4A7C15;

  static uint64_t stir(uint64_t x) {
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9;
    x = (x ^ x >> 27) * 0x94D049BB133111EB;
    return x ^ x >> 31;
  }

  static uint32_t reverse(uint32_t x) {
    x = (x & 0x55555555) << 1 | (x >> 1 & 0x55555555);
    x = (x & 0x33333333) << 2 | (x >> 2 & 0x33333333);
    x = (x & 0x0F0F0F0F) << 4 | (x >> 4 & 0x0F0F0F0F);
    return __builtin_bswap32(x);
  }

  /// Flips each bit by a hash of the bits below it: adding, and xor with an even multiple, do that.
  static uint32_t scramble(uint32_t x, uint32_t seed) {
    x ^= x * 0x3D20ADEA;
    x = (x + seed) * (seed >> 16 | 1);
    x ^= x * 0x05526C56;
    return x ^ x * 0x53A22864;
  }

  /// Sobol's second matrix is Pascal's triangle modulo 2, which Lucas's theorem splits into steps.
  static uint32_t timesPascal(uint32_t x) {
    x ^= x >> 1 & 0x55555555;
    x ^= x >> 2 & 0x33333333;
    x ^= x >> 4 & 0x0F0F0F0F;
    x ^= x >> 8 & 0x00FF00FF;
    return x ^ x >> 16;
  }

  uint64_t state_;
  uint32_t reversedSample_;
};

}  // namespace cevian
