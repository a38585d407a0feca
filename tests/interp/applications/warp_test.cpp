#include "interp/applications/warp/warp.h"
#include <gtest/gtest.h>
#include "tests/support/domains.h"
#include "tests/support/files.h"
#include "tests/support/numbers.h"

namespace cevian {
namespace {

Polygon rectangle(Vec2 low, Vec2 high) {
  return {low, {high.x, low.y}, high, {low.x, high.y}};
}

Vec2 sheared(Vec2 p) {
  return {1.3 * p.x - 0.4 * p.y + 5, 0.2 * p.x + 0.7 * p.y - 3};
}

Polygon mapped(Polygon polygon, const std::function<Vec2(Vec2)>& map) {
  std::ranges::transform(polygon, polygon.begin(), map);
  return polygon;
}

/// A square of one channel.
struct Grey {
  Grey(int side, const std::function<float(int, int)>& valueAt)
      : size(side), samples(size_t(side) * side) {
    for (int i = 0; i < side * side; ++i) samples[i] = valueAt(i % side, i / side);
  }

  Folds warp(const PolygonMap& backwards, bool isSrgb = false) {
    const std::vector<float> source = std::exchange(samples, {});
    const Raster raster = {reinterpret_cast<const std::byte*>(source.data()),
                           size,
                           size,
                           {.channels = 1, .colors = 1, .isSrgb = isSrgb}};
    return warpImage(raster, backwards, {}, [&](int, int, std::span<const float> band) {
      samples.insert(samples.end(), band.begin(), band.end());
    });
  }

  float at(int x, int y) const { return samples[y * size + x]; }

  int size;
  std::vector<float> samples;
};

TEST(PolygonMap, IsTheAffineMapOfItsVerticesByEachMethod) {
  Random random(1);
  const Polygon convex = {{0, 0}, {3, -1}, {5, 1}, {4, 4}, {0.5, 3}};
  for (const std::string& method : methodNames()) {
    if (method == "harmonic") continue;
    std::vector<Polygon> polygons = {convex}, images;
    if (method != "wachspress" && method != "discrete_harmonic")
      polygons.push_back(rectangle({2, 1}, {3, 2}));
    images.reserve(2);
    for (const Polygon& polygon : polygons) images.push_back(mapped(polygon, sheared));
    const Table points = random.table(300, 2, -2, 7);
    const Table found = PolygonMap(PolygonSet(polygons), images, {.method = method})(points);
    for (size_t i = 0; i < points.rows(); ++i) {
      ASSERT_LT(length(Vec2{found(i, 0), found(i, 1)} - sheared({points(i, 0), points(i, 1)})),
                1e-9)
          << method;
    }
  }
}

TEST(PolygonMap, KeepsEdgesStraightAndAPinnedBorderStill) {
  Random random(2);
  const Polygon from = randomStar(random, 9, 1, 3), to = randomStar(random, 9, 1, 3);
  for (const char* method : {"mean_value", "positive_mean_value", "max_entropy", "harmonic"}) {
    const PolygonMap map(PolygonSet({from}), {to}, {.method = method},
                         Box2{{-5, -4}, {5, 4}, false});
    std::vector<Vec2> points, expected;
    for (size_t i = 0; i < 90; ++i) {
      const double t = random.between(0, 1);
      points.insert(points.end(),
                    {mix(from[i % 9], from[(i + 1) % 9], t), {5, 4 * t}, {-5 * t, -4}});
      expected.insert(expected.end(),
                      {mix(to[i % 9], to[(i + 1) % 9], t), {5, 4 * t}, {-5 * t, -4}});
    }
    EXPECT_LT(largestDifference(map(toTable(points)), toTable(expected)), 1e-9) << method;
  }
}

TEST(Warp, ShowsEachPixelThePlaceThatItMapsTo) {
  Grey ramp(64, [](int x, int y) { return float(x + 0.5 + 3 * (y + 0.5)); });
  const Polygon square = rectangle({10, 10}, {50, 50});
  EXPECT_EQ(ramp.warp(PolygonMap(PolygonSet({square}), {mapped(square, sheared)})).pixels, 0);
  for (int y = 15; y < 40; ++y) {
    for (int x = 15; x < 40; ++x) {
      const Vec2 place = sheared({x + 0.5, y + 0.5});
      ASSERT_NEAR(ramp.at(x, y), place.x + 3 * place.y, 1e-3);
    }
  }
}

TEST(Warp, AveragesInLinearLightWhereThePictureShrinks) {
  for (const Vec2 shrinking : {Vec2{2.3, 2.3}, Vec2{5, 1}, Vec2{11, 11}, Vec2{33, 3}}) {
    Grey stripes(512, [](int x, int) { return float(x % 2); });
    const Polygon square = rectangle({0, 0}, {10, 10});
    stripes.warp(PolygonMap(PolygonSet({square}), {rectangle({0, 0}, shrinking * 10)}), true);
    for (int x = 2; x < 13; ++x) EXPECT_NEAR(stripes.at(x, 5), 0.7354, 0.02) << shrinking.x;
  }
}

TEST(Warp, StaysSharpAcrossTheWayThatItShrinks) {
  Grey stripes(128, [](int, int y) { return float(y % 2); });
  stripes.warp(
      PolygonMap(PolygonSet({rectangle({0, 0}, {10, 10})}), {rectangle({0, 0}, {90, 10})}));
  for (int y = 4; y < 20; ++y) EXPECT_NEAR(stripes.at(6, y), y % 2, 1e-4);
}

TEST(Warp, FindsFolds) {
  Grey picture(64, [](int, int) { return 1.0F; });
  const Polygon square = rectangle({10, 10}, {50, 50});
  const Folds folds =
      picture.warp(PolygonMap(PolygonSet({square}), {{{10, 10}, {50, 10}, {15, 15}, {10, 50}}}));
  EXPECT_GT(folds.pixels, 0);
  EXPECT_TRUE(folds.bounds.contains({49, 49}));
}

}  // namespace
}  // namespace cevian
