// The hierarchical evaluator against the exact one.

#include <iostream>

#include "interp/fields/make_field.h"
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
  for (const double tolerance : {1e-2, 1e-3, 1e-4, 1e-5}) {
    const auto field = makeField(mesh, {data}, {.tolerance = tolerance});
    Table values = field->evaluate(points);
    const double error = largestErrorOverRange(values, exact, data);
    EXPECT_LE(error, tolerance);
    for (size_t i = 0; i < points.rows(); i += 1 + points.rows() / 1000)
      field->evaluate(points.row(i), values.row(i));
    EXPECT_LE(largestErrorOverRange(values, exact, data), tolerance) << "one at a time";
    if (print) std::cout << "  at " << tolerance << ", the largest error is " << error << '\n';
  }
}

void expectToleranceHoldsInside(const ClosedMesh& mesh) {
  Random random(1);
  const Table points = pointsInside(mesh, 20000, random);
  for (size_t i = 0; i < points.rows(); i += 400)
    ASSERT_TRUE(isInside(mesh, {points(i, 0), points(i, 1), points(i, 2)}));
  std::cout << mesh.triangles().size() << " triangles\n";
  expectToleranceHolds(mesh, points, true);
}

TEST(ToleranceOnModels, ACreatureWithLimbs) {
  expectToleranceHoldsInside(creature(6));
}

TEST(ToleranceOnModels, AMachinedPartWithCreases) {
  // A ring, pressed into a washer with a step in it.
  expectToleranceHoldsInside(moved(ringMesh(160, 40), [](Vec3 p) {
    const double radius = std::hypot(p.x, p.y), pressed = std::clamp(radius, 0.75, 1.25);
    const double height = p.z + (radius > 1 && p.z > 0 ? 0.3 : 0);
    return Vec3{p.x * pressed / radius, p.y * pressed / radius, std::max(height, -0.3)};
  }));
}

TEST(ToleranceOnModels, ATubeThatCrossesItself) {
  expectToleranceHoldsInside(moved(ringMesh(120, 24), [](Vec3 p) {
    const double angle = std::atan2(p.y, p.x), across = std::hypot(p.x, p.y) - 1;
    const Vec3 along = normalized(Vec3{-2 * std::sin(angle), 2 * std::cos(2 * angle), 0});
    return Vec3{2 * std::cos(angle), std::sin(2 * angle), 0.1 * std::sin(angle)} +
           Vec3{along.y * across, -along.x * across, p.z} * 0.6;
  }));
}

TEST(Tolerance, HoldsInASpikyBallOnEveryTarget) {
  Random random(2);
  const ClosedMesh mesh = randomBall(random, 4, 1.5);
  const Table points = pointsInside(mesh, 501, random);
  onEverySimdTarget([&] { expectToleranceHolds(mesh, points); });
}

/// A dense grid over the mesh's bounds, on an oblique plane or in space, inside and outside.
Table densePoints(const ClosedMesh& mesh, int across, int layers, double zoom = 1) {
  const Frame frame = Frame::around(normalized(Vec3{1, 2, 9}));
  const double step = mesh.bounds().diagonal() / 1.5 / across / zoom;
  std::vector<Vec3> points;
  for (int i = 0; i < across * across * layers; ++i) {
    const Vec3 place = {i % across - across / 2.0, std::floor(i / double(across)) - across / 2.0,
                        0};
    const double layer = std::floor(i / double(across * across));
    points.push_back((zoom > 1 ? mesh.positions()[7] : mesh.bounds().center()) +
                     frame.fromLocal(place + Vec3{0, -layer * across, layer}) * step);
  }
  return toTable(points);
}

TEST(Tolerance, HoldsWhereDensePointsShareTheirFarField) {
  Random random(6);
  for (const ClosedMesh& mesh : {randomBall(random, 3, 0.8), ringMesh(40, 20)}) {
    expectToleranceHolds(mesh, densePoints(mesh, 250, 1));
    expectToleranceHolds(mesh, densePoints(mesh, 60, 1, 1e4));
    expectToleranceHolds(mesh, densePoints(mesh, 26, 26, 12));
  }
}

TEST(Tolerance, HoldsOnALineAndOnOnePointRepeated) {
  const ClosedMesh ring = ringMesh(40, 20);
  std::vector<Vec3> line(3000);
  for (size_t i = 0; i < line.size(); ++i) line[i] = {0.5 + 1e-3 / 3 * double(i), 0.1, 0};
  expectToleranceHolds(ring, toTable(line));
  expectToleranceHolds(ring, toTable(std::vector(500, line[1000])));
}

TEST(Tolerance, HoldsAmongManyEdgesInThePlane) {
  Random random(9);
  const Polygon hole = randomStar(random, 150, 0.2, 0.5);
  for (const PolygonSet& domain : {PolygonSet({randomStar(random, 600, 0.9, 1.1), hole}),
                                   PolygonSet({comb(40)}), PolygonSet({spiral(15)})}) {
    const Box2 box = domain.bounds();
    Table points = pointsInside(domain, 8000, random),
          data = random.table(domain.vertexCount(), 2, 5, 6);
    for (int i = 0; i < 4000; ++i) {
      const Vec2 anywhere =
          box.center() + Vec2{random.between(-1, 1), random.between(-1, 1)} * box.diagonal();
      const Vec2 onAnEdge =
          mix(domain.polygons()[0][i % 50], domain.polygons()[0][i % 50 + 1], i % 7 / 7.0);
      points.append({anywhere.x, anywhere.y});
      points.append({onAnEdge.x, onAnEdge.y});
    }
    for (size_t v = 0; v < data.rows(); ++v) data(v, 1) = 2 * v < data.rows() ? 0 : 1;
    const Table exact = makeField(domain, data)->evaluate(points);
    onEverySimdTarget([&] {
      for (const double tolerance : {1e-2, 1e-3, 1e-5}) {
        const double error = largestErrorOverRange(
            makeField(domain, data, {.tolerance = tolerance})->evaluate(points), exact, data);
        EXPECT_LE(error, tolerance);
        EXPECT_GT(error, 1e-12) << "the exact sums were used";
      }
    });
  }
}

TEST(Tolerance, HoldsInAThinPlate) {
  Random random(3);
  const ClosedMesh ring = ringMesh(60, 30);
  std::vector<Vec3> positions = ring.positions();
  for (Vec3& position : positions) position.z *= 1e-3;
  const ClosedMesh plate(positions, ring.triangles());
  expectToleranceHolds(plate, pointsInside(plate, 2000, random));
}

TEST(Tolerance, HoldsInARegularTubeOfSlivers) {
  Random random(8);
  Polygon circle;
  for (int i = 0; i < 1000; ++i)
    circle.push_back({std::cos(M_PI * i / 500), std::sin(M_PI * i / 500)});
  const ClosedMesh faces = prism(circle, 3), tube(faces.positions(), faces.triangles());
  expectToleranceHolds(tube, pointsInside(tube, 1000, random));
}

TEST(Tolerance, HoldsOnSliversThatTheTreeHasCut) {
  Random random(10);
  const ClosedMesh faces = prism(randomStar(random, 200, 1, 1.05), 5),
                   tube(faces.positions(), faces.triangles());
  std::vector<Vec3> points;
  for (size_t t = 0; t < tube.triangles().size(); ++t) {
    const auto [a, b, c] = tube.outwardPositions(t);
    points.insert(points.end(),
                  {a, mix(a, b, 0.5), mix(mix(a, b, 0.5), c, 0.5), mix(mix(a, b, 0.3), c, 0.4)});
  }
  expectToleranceHolds(tube, toTable(points));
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
