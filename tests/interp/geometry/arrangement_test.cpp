#include "interp/geometry/arrangement.h"

#include <gtest/gtest.h>

#include "tests/support/numbers.h"

namespace cevian {
namespace {

/// Corners on a coarse lattice give shared edges, repeated points and many edges through one point.
std::vector<Polygon> tangle(Random& random, bool isOnLattice) {
  std::vector<Polygon> polygons(1 + random.below(5));
  for (Polygon& polygon : polygons) {
    const double size = random.below(3) == 0 ? 2 : 8, left = double(random.below(7)),
                 top = double(random.below(7));
    polygon.resize(3 + random.below(7));
    for (Vec2& corner : polygon) {
      corner = Vec2{left, top} + Vec2{random.between(0, size), random.between(0, size)};
      if (isOnLattice)
        corner = Vec2{std::round(corner.x), std::round(corner.y)} / 3 +
                 Vec2{1e-8, 1e-8} * double(random.below(2));
    }
  }
  return polygons;
}

TEST(Arrangement, EachPointLiesInOnePatchWithItsOwnWindings) {
  for (int seed = 0; seed < 400; ++seed) {
    Random random(seed);
    const std::vector<Polygon> polygons = tangle(random, seed % 2 == 0);
    // The label is the last polygon that winds around a face, so that faces have to be merged.
    const auto patches = Arrangement(polygons).patches([](const Arrangement::Windings& windings) {
      return windings.empty() ? Arrangement::Label() : windings.rbegin()->first;
    });
    for (int i = 0; i < 200; ++i) {
      const Vec2 point =
          Vec2{random.between(0, 14), random.between(0, 14)} / (seed % 2 == 0 ? 3 : 1);
      std::vector<uint32_t> expected, found;
      for (uint32_t p = 0; p < polygons.size(); ++p) {
        if (encloses(polygons[p], point)) expected = {p};
      }
      for (const Arrangement::Patch& patch : patches) {
        const auto holds = [&](const Arrangement::Loop& loop) {
          return encloses(cornersOf(loop), point);
        };
        if (holds(patch.loops[0]) && std::ranges::count_if(patch.loops, holds) == 1)
          found.push_back(patch.label);
      }
      ASSERT_EQ(found, expected) << "seed " << seed;
    }
  }
}

}  // namespace
}  // namespace cevian
