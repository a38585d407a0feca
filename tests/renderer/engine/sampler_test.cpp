#include "renderer/engine/integrate/sampler.h"

#include <gtest/gtest.h>

#include <set>

#include "tests/support/numbers.h"

namespace cevian {
namespace {

std::vector<Sampler> samplersOfPixel(uint64_t pixel, uint32_t count) {
  std::vector<Sampler> samplers;
  samplers.reserve(count);
  for (uint32_t sample = 0; sample < count; ++sample) samplers.emplace_back(pixel, 7, sample);
  return samplers;
}

std::vector<Vec2> nextPairs(std::span<Sampler> samplers) {
  Draws draws;
  const std::span<const Vec2> pairs =
      draws.from(samplers.size(), [&](size_t i) -> Sampler& { return samplers[i]; });
  return {pairs.begin(), pairs.end()};
}

// Sobol's first two dimensions are a (0, 2)-sequence, and Owen's scrambling keeps them so.
TEST(Sampler, PutsOneSampleIntoEachElementaryInterval) {
  static constexpr int kCount = 64;
  onEverySimdTarget([] {
    for (const uint64_t pixel : {0, 1, 123456}) {
      std::vector<Sampler> samplers = samplersOfPixel(pixel, kCount);
      for (int draw = 0; draw < 5; ++draw) {
        const std::vector<Vec2> pairs = nextPairs(samplers);
        for (int columns = 1, rows = kCount; rows > 0; columns *= 2, rows /= 2) {
          std::set<int> filled;
          for (const auto [x, y] : pairs) filled.insert(int(y * rows) * columns + int(x * columns));
          EXPECT_EQ(filled.size(), kCount) << columns << " columns";
          EXPECT_EQ(*filled.rbegin(), kCount - 1);
        }
      }
    }
  });
}

TEST(Sampler, DrawsTheSameAloneAsAmongOthers) {
  std::vector<Sampler> samplers = samplersOfPixel(5, 37);
  const std::vector<Vec2> together = nextPairs(samplers);
  onEverySimdTarget([&] {
    std::vector<Sampler> again = samplersOfPixel(5, 37);
    for (size_t i = 0; i < again.size(); ++i) EXPECT_EQ(nextPairs({&again[i], 1})[0], together[i]);
  });
}

}  // namespace
}  // namespace cevian
