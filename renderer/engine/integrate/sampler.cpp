#include "renderer/engine/integrate/sampler.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "renderer/engine/integrate/sampler.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {
namespace {

HWY_INLINE uint32_t reverse(uint32_t x) {
  x = (x & 0x55555555) << 1 | (x >> 1 & 0x55555555);
  x = (x & 0x33333333) << 2 | (x >> 2 & 0x33333333);
  x = (x & 0x0F0F0F0F) << 4 | (x >> 4 & 0x0F0F0F0F);
  return __builtin_bswap32(x);
}

/// Flips each bit by a hash of the bits below it: adding, and xor with an even multiple, do that.
HWY_INLINE uint32_t scramble(uint32_t x, uint32_t seed) {
  x ^= x * 0x3D20ADEA;
  x = (x + seed) * (seed >> 16 | 1);
  x ^= x * 0x05526C56;
  return x ^ x * 0x53A22864;
}

/// Sobol's second matrix is Pascal's triangle modulo 2, which Lucas's theorem splits into steps.
HWY_INLINE uint32_t timesPascal(uint32_t x) {
  x ^= x >> 1 & 0x55555555;
  x ^= x >> 2 & 0x33333333;
  x ^= x >> 4 & 0x0F0F0F0F;
  x ^= x >> 8 & 0x00FF00FF;
  return x ^ x >> 16;
}

}  // namespace

/// The compiler turns this loop into each instruction set's vectors.
void sobolPairsKernel(const Sampler::Seeds* HWY_RESTRICT seeds, size_t count,
                      Vec2* HWY_RESTRICT pairs) {
  for (size_t i = 0; i < count; ++i) {
    const uint32_t index = reverse(scramble(reverse(seeds[i].sample), seeds[i].order));
    pairs[i].x = reverse(scramble(index, seeds[i].x)) * 0x1p-32;
    pairs[i].y = reverse(scramble(timesPascal(index), seeds[i].y)) * 0x1p-32;
  }
}

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cevian {

HWY_EXPORT(sobolPairsKernel);

std::span<const Vec2> Draws::toPairs(size_t count) {
  pairs_.resize(seeds_.size());
  HWY_DYNAMIC_DISPATCH(sobolPairsKernel)(seeds_.data(), count, pairs_.data());
  return {pairs_.data(), count};
}

}  // namespace cevian
#endif
