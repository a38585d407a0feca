#include "renderer/engine/integrate/sampler.h"

#include <gtest/gtest.h>

#include <set>

#include "renderer/trace/lanewise.h"

namespace cevian {
namespace {

// Sobol's first two dimensions are a (0, 2)-sequence, and Owen's scrambling keeps them so.
TEST(Sampler, PutsOneSampleIntoEachElementaryIntervalAloneAndInLanes) {
  for (const uint32_t pixel : {0, 1, 123456}) {
    std::array<Sampler, kMostLanes> samplers;
    for (int i = 0; i < kMostLanes; ++i) samplers[i] = Sampler(pixel, 7).forSample(i);
    for (int draw = 0; draw < 5; ++draw) {
      Sampler alone = samplers[37];
      Lanewise<Vec2> pairs;
      forEachLane(kMostLanes, [&](int i) { pairs.set(i, samplers[i].next()); });
      EXPECT_EQ(alone.next(), pairs[37]);
      for (int columns = 1, rows = kMostLanes; rows > 0; columns *= 2, rows /= 2) {
        std::set<int> filled;
        for (int i = 0; i < kMostLanes; ++i)
          filled.insert(int(pairs[i].y * rows) * columns + int(pairs[i].x * columns));
        EXPECT_EQ(filled.size(), kMostLanes) << columns << " columns";
        EXPECT_EQ(*filled.rbegin(), kMostLanes - 1);
      }
    }
  }
}

}  // namespace
}  // namespace cevian
