#include <gtest/gtest.h>
#include "interp/applications/flatten/flatten.h"
#include "interp/applications/flatten/morph.h"
#include "tests/support/domains.h"
#include "tests/support/files.h"
#include "tests/support/numbers.h"

namespace cevian {
namespace {

/// The square from -1 to 1, with its inner vertices shaken.
struct Patch {
  explicit Patch(uint32_t steps, double shake = 0) {
    Random random(4);
    for (uint32_t y = 0; y <= steps; ++y) {
      for (uint32_t x = 0; x <= steps; ++x) {
        const double room = x % steps == 0 || y % steps == 0 ? 0 : shake;
        const double shiftX = random.between(-room, room), shiftY = random.between(-room, room);
        positions.push_back({2 * (x + shiftX) / steps - 1, 2 * (y + shiftY) / steps - 1, 0});
        const uint32_t i = y * (steps + 1) + x;
        if (x < steps && y < steps)
          triangles.insert(triangles.end(),
                           {{i, i + 1, i + steps + 2}, {i, i + steps + 2, i + steps + 1}});
      }
    }
  }

  std::vector<Vec3> positions;
  std::vector<IndexTriangle> triangles;
};

template <class Vec>
int foldsIn(const std::vector<Vec>& places, std::span<const IndexTriangle> triangles) {
  return int(std::ranges::count_if(triangles, [&](const IndexTriangle& t) {
    const Vec a = places[t[1]] - places[t[0]], b = places[t[2]] - places[t[0]];
    return !(a.x * b.y > a.y * b.x);
  }));
}

TEST(Flatten, APlanarMeshHeldAtItsBorderMapsToItself) {
  const Patch patch(12, 0.24);
  const auto errorBy = [&](RingWeights weights) {
    const Flattening flat = flatten(patch.positions, patch.triangles, weights, Border::kOwn);
    double worst = 0;
    for (size_t i = 0; i < patch.positions.size(); ++i)
      worst =
          std::max(worst, length(flat.uvs[i] - Vec2{patch.positions[i].x, patch.positions[i].y}));
    return worst;
  };
  for (const RingWeights weights :
       {RingWeights::kMeanValue, RingWeights::kShapePreserving, RingWeights::kDiscreteHarmonic})
    EXPECT_LT(errorBy(weights), 1e-13);
  EXPECT_GT(errorBy(RingWeights::kUniform), 0.01);
}

TEST(Flatten, FindsTheCornersOfASquareAndMeasuresItsStretch) {
  Patch patch(8);
  for (Vec3& p : patch.positions) p = {0.6 * p.x * 1.5, p.y, 0.8 * p.x * 1.5};
  const Flattening flat =
      flatten(patch.positions, patch.triangles, RingWeights::kMeanValue, Border::kSquare);
  EXPECT_EQ(foldsIn(flat.uvs, flat.cornerUvs), 0);
  EXPECT_NEAR(flat.angle.median, 1.5, 1e-9);
  EXPECT_NEAR(flat.area.worst, 1, 1e-9);
}

TEST(Flatten, FlipsNothingOnARoughBodyWithLimbsAndHoles) {
  // Like a scan, it is open below, and has small holes: here around the four vertices of its waist.
  const ClosedMesh body = creature(6);
  Random random(1);
  const std::vector<Vec3> directions = randomBall(random, 6, 0).positions();
  std::vector<IndexTriangle> triangles = body.triangles();
  std::erase_if(triangles, [&](const IndexTriangle& corners) {
    return std::ranges::any_of(
        corners, [&](uint32_t v) { return directions[v].z < -0.9 || (v < 5 && v != 2); });
  });
  const Flattening flat = flatten(body.positions(), triangles);
  EXPECT_EQ(flat.bridgedHoles, 4);
  EXPECT_EQ(flat.flipped, 0);
  EXPECT_EQ(foldsIn(flat.uvs, flat.cornerUvs), 0);
}

TEST(Flatten, CountsTheFlipsOfDiscreteHarmonicWeights) {
  Patch patch(10, 0.24);
  Random random(5);
  for (Vec3& p : patch.positions) p.z = random.between(-1, 1);
  const Flattening harmonic =
      flatten(patch.positions, patch.triangles, RingWeights::kDiscreteHarmonic);
  EXPECT_GT(harmonic.flipped, 0);
  EXPECT_EQ(harmonic.flipped, foldsIn(harmonic.uvs, harmonic.cornerUvs));
  for (const RingWeights weights :
       {RingWeights::kMeanValue, RingWeights::kUniform, RingWeights::kShapePreserving})
    EXPECT_EQ(foldsIn(flatten(patch.positions, patch.triangles, weights).uvs, patch.triangles), 0);
}

TEST(Flatten, SaysWhyAMeshIsNoDisc) {
  const ClosedMesh box = prism(lShape(), 1), ring = ringMesh(8, 6);
  EXPECT_TRUE(contains(errorOf([&] { flatten(box.positions(), box.triangles()); }), "is closed"));
  EXPECT_TRUE(
      contains(errorOf([&] { flatten(ring.positions(), std::span(ring.triangles()).subspan(1)); }),
               "has a handle"));
  const Patch patch(4);
  EXPECT_TRUE(
      contains(errorOf([&] {
                 flatten(patch.positions, std::array{patch.triangles[0], patch.triangles[31]});
               }),
               "2 pieces"));
}

TEST(Morph, DoesNotFoldWhereAStraightBlendDoes) {
  const Patch calm(64);
  std::vector<Vec3> whirl = calm.positions, straight = whirl;
  for (Vec3& p : whirl) {
    const double angle = 0.3 * kTurn * (1 + std::cos(kTurn / 2 * std::min(length(p), 1.0)));
    p = {p.x * std::cos(angle) - p.y * std::sin(angle),
         p.x * std::sin(angle) + p.y * std::cos(angle), 0};
  }
  for (size_t i = 0; i < whirl.size(); ++i) straight[i] = mix(calm.positions[i], whirl[i], 0.5);
  EXPECT_GT(foldsIn(straight, calm.triangles), 10);
  const Morph morph(calm.positions, whirl, calm.triangles);
  for (int step = 0; step <= 20; ++step)
    EXPECT_EQ(foldsIn(morph.at(step / 20.0), calm.triangles), 0);
  EXPECT_LT(largestDifference(toTable(morph.at(1 - 1e-12)), toTable(whirl)), 1e-9);
  EXPECT_LT(largestDifference(toTable(morph.at(1e-12)), toTable(calm.positions)), 1e-9);
}

TEST(Morph, NeedsOneConvexBorderAndNoFolds) {
  const Patch patch(2);
  const auto errorWith = [&](size_t vertex, Vec3 place, bool inBoth) {
    std::vector<Vec3> moved = patch.positions;
    moved[vertex] = place;
    return errorOf([&] { Morph(inBoth ? moved : patch.positions, moved, patch.triangles); });
  };
  EXPECT_TRUE(contains(errorWith(1, {0, -0.8, 0}, true), "not convex"));
  EXPECT_TRUE(contains(errorWith(1, {0, -1.2, 0}, false), "vertex 2"));
  EXPECT_TRUE(contains(errorWith(4, {0.9, -0.9, 0}, false), "folded"));
  EXPECT_TRUE(contains(errorWith(4, {0, 0, 0.1}, false), "not planar"));
}

}  // namespace
}  // namespace cevian
