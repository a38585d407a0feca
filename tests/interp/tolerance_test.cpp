// The hierarchical evaluator against the exact one.

#include <iostream>

#include "interp/field.h"
#include "tests/support/domains.h"
#include "tests/support/files.h"

namespace cevian {
namespace {

/// Two smooth channels, then a random one and a step.
Table mixedData(const ClosedMesh& mesh, Random& random) {
  Table values(0, 4);
  for (const Vec3& position : mesh.positions()) {
    const Vec3 p = (position - mesh.bounds().center()) / mesh.bounds().diagonal();
    values.append({std::sin(9 * p.x) * std::cos(7 * p.y), 1000 + dot(p, p), random.between(0, 1),
                   p.y > 0 ? 1.0 : 0.0});
  }
  return values;
}

double largestErrorOverRange(const Table& actual, const Table& exact, const Table& data) {
  double largest = 0;
  for (size_t c = 0; c < data.columns(); ++c) {
    Table pick(data.columns(), 1);
    pick(c, 0) = 1;
    const Table column = product(data, pick);
    const auto [low, high] = std::ranges::minmax(column.cells());
    largest = std::max(
        largest, largestDifference(product(actual, pick), product(exact, pick)) / (high - low));
  }
  return largest;
}

void expectToleranceHolds(const ClosedMesh& mesh, const Table& points, bool print = false) {
  Random random(7);
  const Table data = mixedData(mesh, random);
  const Table exact = makeField(mesh, {data})->evaluate(points);
  for (const double tolerance : {1e-2, 1e-3, 1e-5}) {
    const double error = largestErrorOverRange(
        makeField(mesh, {data}, {.tolerance = tolerance})->evaluate(points), exact, data);
    EXPECT_LE(error, tolerance);
    if (print) std::cout << "  at " << tolerance << ", the largest error is " << error << '\n';
  }
}

class ToleranceOnModel : public testing::TestWithParam<const char*> {};

TEST_P(ToleranceOnModel, HoldsAt20000InsidePoints) {
  const auto path = outsidePath(GetParam());
  if (!path) GTEST_SKIP() << GetParam() << " is absent";
  const ClosedMesh mesh = loadSolid(*path);
  Random random(1);
  const Table points = pointsInside(mesh, 20000, random);
  for (size_t i = 0; i < points.rows(); i += 400)
    ASSERT_TRUE(isInside(mesh, {points(i, 0), points(i, 1), points(i, 2)}));
  expectToleranceHolds(mesh, points, true);
}

INSTANTIATE_TEST_SUITE_P(Models, ToleranceOnModel,
                         testing::Values("bunny", "models/fandisk.obj", "models/cow.obj"));

TEST(Tolerance, HoldsInASpikyBallOnEveryTarget) {
  Random random(2);
  const ClosedMesh mesh = randomBall(random, 4, 1.5);
  const Table points = pointsInside(mesh, 501, random);
  onEverySimdTarget([&] { expectToleranceHolds(mesh, points); });
}

TEST(Tolerance, HoldsInAThinPlate) {
  Random random(3);
  const ClosedMesh ring = ringMesh(60, 30);
  std::vector<Vec3> positions = ring.positions();
  for (Vec3& position : positions) position.z *= 1e-3;
  const ClosedMesh plate(positions, ring.triangles());
  expectToleranceHolds(plate, pointsInside(plate, 2000, random));
}

TEST(Tolerance, HoldsOnTheSurfaceAndOutside) {
  const ClosedMesh ring = ringMesh(60, 30);
  expectToleranceHolds(ring, toTable(ring.positions()));
  expectToleranceHolds(ring, Random(4).table(1000, 3, -2, 2));
}

TEST(Tolerance, GivesTheSameBitsOnAnyThreads) {
  Random random(5);
  const ClosedMesh ring = ringMesh(60, 30);
  const Table data = mixedData(ring, random), points = pointsInside(ring, 5000, random);
  Table one, five;
  onThreads(1, [&] { one = makeField(ring, {data}, {.tolerance = 1e-3})->evaluate(points); });
  onThreads(5, [&] { five = makeField(ring, {data}, {.tolerance = 1e-3})->evaluate(points); });
  EXPECT_EQ(largestDifference(one, five), 0);
}

}  // namespace
}  // namespace cevian
