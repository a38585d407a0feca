#pragma once

#include <cstdint>

#include "interp/math/vec.h"

namespace cevian {

/// Random numbers for one sample of one pixel. Over a pixel's samples, each pair is a Sobol
/// sequence with its own Owen scrambling and order (Burley 2020), so it covers the square evenly.
/// All its steps are on 32 bits, so that they run in vector lanes.
class Sampler {
 public:
  Sampler() = default;
  Sampler(uint32_t pixel, uint32_t seed) : state_(stir(stir(pixel) + seed * kStep)) {}

  Sampler forSample(uint32_t sample) const {
    Sampler own = *this;
    own.sample_ = sample;
    return own;
  }

  /// Each number is in [0, 1).
  Vec2 next() {
    const uint32_t index = reverse(scramble(reverse(sample_)));
    const uint32_t x = reverse(scramble(index)), y = reverse(scramble(timesPascal(index)));
    return Vec2{double(int32_t(x >> 1)), double(int32_t(y >> 1))} * 0x1p-31;
  }

 private:
  static constexpr uint32_t kStep = 0x9E3779B9;

  /// The finalizer of MurmurHash3.
  static uint32_t stir(uint32_t x) {
    x = (x ^ x >> 16) * 0x85EBCA6B;
    x = (x ^ x >> 13) * 0xC2B2AE35;
    return x ^ x >> 16;
  }

  static uint32_t reverse(uint32_t x) {
    x = (x & 0x55555555) << 1 | (x >> 1 & 0x55555555);
    x = (x & 0x33333333) << 2 | (x >> 2 & 0x33333333);
    x = (x & 0x0F0F0F0F) << 4 | (x >> 4 & 0x0F0F0F0F);
    return __builtin_bswap32(x);
  }

  /// Flips each bit by a hash of the bits below it: adding, and xor with an even multiple, do that.
  /// Each call takes the next seed.
  uint32_t scramble(uint32_t x) {
    const uint32_t seed = stir(state_ += kStep);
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

  uint32_t state_ = 0, sample_ = 0;
};

}  // namespace cevian
