#include "interp/fields/make_field.h"
#include "interp/geometry/polygon_set.h"
#include "tests/support/domains.h"
#include "tests/support/files.h"

namespace cevian {
namespace {

/// A star with a hole and an island in the hole, each running either way.
class PolygonProperty : public testing::TestWithParam<int> {
 protected:
  PolygonProperty() {
    for (const double size : {1.0, 0.3, 0.08}) {
      Polygon star = randomStar(random, 6 + random.below(20), 0.6 * size, size);
      if (random.below(2) == 0) std::ranges::reverse(star);
      vertices.insert(vertices.end(), star.begin(), star.end());
      polygons.push_back(star);
    }
    points = random.table(203, 2, -1.5, 1.5);
  }

  Table weightsAt(const Table& at) const {
    return makeCoordinates(PolygonSet(polygons))->evaluate(at);
  }

  Random random{uint64_t(GetParam())};
  std::vector<Polygon> polygons;
  std::vector<Vec2> vertices;
  Table points;
};

TEST_P(PolygonProperty, WeightsSumToOne) {
  const Table ones = Random(0).table(vertices.size(), 1, 1, 1);
  EXPECT_LT(
      largestDifference(product(weightsAt(points), ones), Random(0).table(points.rows(), 1, 1, 1)),
      1e-12);
}

TEST_P(PolygonProperty, LinearPrecision) {
  EXPECT_LT(largestDifference(product(weightsAt(points), toTable(vertices)), points), 1e-12);
}

TEST_P(PolygonProperty, LagrangeProperty) {
  const Table weights = weightsAt(toTable(vertices));
  for (size_t i = 0; i < vertices.size(); ++i) {
    for (size_t j = 0; j < vertices.size(); ++j) ASSERT_EQ(weights(i, j), i == j ? 1 : 0);
  }
}

TEST_P(PolygonProperty, LinearOnEdges) {
  std::vector<Vec2> onEdges;
  Table expected(vertices.size(), vertices.size());
  for (const Polygon& polygon : polygons) {
    const size_t first = onEdges.size();
    for (size_t i = 0; i < polygon.size(); ++i) {
      const size_t next = (i + 1) % polygon.size();
      const double along = random.between(0, 1);
      onEdges.push_back(mix(polygon[i], polygon[next], along));
      expected(first + i, first + i) = 1 - along;
      expected(first + i, first + next) = along;
    }
  }
  EXPECT_LT(largestDifference(weightsAt(toTable(onEdges)), expected), 1e-12);
}

TEST_P(PolygonProperty, SimilarityInvariance) {
  const Table before = weightsAt(points);
  const Vec2 axis = {random.between(1, 50), random.between(-50, 50)};
  const auto mirrorTurnAndMove = [&](Vec2 p) { return Vec2{dot(p, axis) + 7, cross(p, axis) - 3}; };
  for (Polygon& polygon : polygons)
    std::ranges::transform(polygon, polygon.begin(), mirrorTurnAndMove);
  std::vector<Vec2> moved;
  for (size_t i = 0; i < points.rows(); ++i)
    moved.push_back(mirrorTurnAndMove({points(i, 0), points(i, 1)}));
  EXPECT_LT(largestDifference(weightsAt(toTable(moved)), before), 1e-11);
}

TEST_P(PolygonProperty, PositiveInTheKernel) {
  polygons.resize(1);
  const Table weights = weightsAt(random.table(50, 2, -0.02, 0.02));
  EXPECT_GT(std::ranges::min(weights.cells()), 0);
}

TEST_P(PolygonProperty, FieldIsTheWeightedSum) {
  const Table values = random.table(vertices.size(), GetParam(), -1, 1);
  EXPECT_LT(largestDifference(makeField(PolygonSet(polygons), values)->evaluate(points),
                              product(weightsAt(points), values)),
            1e-12);
}

INSTANTIATE_TEST_SUITE_P(Seeds, PolygonProperty, testing::Range(1, 13));

TEST(PolygonSet, RefusesShapesWithoutAnInside) {
  const auto errorFor = [](const std::vector<Polygon>& polygons) {
    return errorOf([&] { PolygonSet{polygons}; });
  };
  EXPECT_TRUE(contains(errorFor({{{0, 0}, {2, 2}, {2, 0}, {0, 1}}}), "cross"));
  EXPECT_TRUE(contains(errorFor({{{0, 0}, {2, 0}, {0, 2}}, {{1, -1}, {1, 0.5}, {3, 0}}}), "cross"));
  EXPECT_NE(errorFor({{{0, 0}, {1, 1}, {2, 2}}}), "no error");
  EXPECT_NE(errorFor({{{0, 0}, {1, 1}}}), "no error");
  EXPECT_NE(errorFor({{{0, 0}, {1, NAN}, {1, 0}}}), "no error");
  EXPECT_NE(errorFor({}), "no error");
}

TEST(PolygonSet, RefusesWrongArrays) {
  const PolygonSet triangle({{{0, 0}, {1, 0}, {0, 1}}});
  EXPECT_THROW(makeField(triangle, Table(2, 1)), std::invalid_argument);
  EXPECT_THROW(makeCoordinates(triangle, {"median_value"}), std::invalid_argument);
  EXPECT_THROW(makeCoordinates(triangle)->evaluate(Table(1, 3)), std::invalid_argument);
  EXPECT_THROW(makeCoordinates(triangle)->evaluate(Table::fromCells(2, {0, NAN})),
               std::invalid_argument);
}

TEST(Polygon, ARepeatedPointIsOneCornerAndMayCarryAJump) {
  const Polygon clean = {{0, 0}, {3, 0}, {4, 2}, {0, 3}};
  const PolygonSet repeated({{{0, 0}, {3, 0}, {3, 0}, {3, 0}, {4, 2}, {0, 3}, {0, 0}}});
  const Table points = Table::fromCells(2, {1, 0.5, 2.5, 1.5, 0.1, 0.2}),
              jumps = Table::fromCells(1, {1, 1, 9, 0, 0, 0, 0});
  for (const std::string& method : methodNames()) {
    const MethodOptions options = {.method = method};
    EXPECT_LT(
        largestDifference(makeField(repeated, Table::fromCells(1, {2, 7, 7, 7, 1, 4, 2}), options)
                              ->evaluate(points),
                          makeField(PolygonSet({clean}), Table::fromCells(1, {2, 7, 1, 4}), options)
                              ->evaluate(points)),
        method == "harmonic" ? 1e-3 : 1e-10)
        << method;
    const auto field = makeField(repeated, jumps, options);
    EXPECT_LT(
        largestDifference(field->evaluate(Table::fromCells(2, {1, 1e-9, 3.5 - 1e-9, 1, 1e-9, 1})),
                          Table::fromCells(1, {1, 0, 0})),
        1e-2)
        << method;
    if (!field->hasGradients()) continue;
    const Table ends = field->evaluate(Table::fromCells(2, {1, 0.5 - 1e-5, 1, 0.5 + 1e-5}));
    EXPECT_NEAR(field->gradients(points)(0, 1), (ends(1, 0) - ends(0, 0)) / 2e-5, 1e-6) << method;
  }
}

}  // namespace
}  // namespace cevian
