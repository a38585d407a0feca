#include "interp/curves/refiner.h"

#include <numbers>

#include "interp/curves/domain_field.h"
#include "interp/fields/make_field.h"
#include "interp/geometry/region.h"
#include "tests/support/domains.h"
#include "tests/support/files.h"

namespace cevian {
namespace {

/// A polygon with one channel, split by hand.
struct Ring {
  Polygon vertices;
  std::vector<double> data;

  Table edges() const {
    Table rows(0, 6);
    for (size_t i = 0; i < data.size(); ++i) {
      const size_t j = (i + 1) % data.size();
      rows.append({vertices[i].x, vertices[i].y, data[i], vertices[j].x, vertices[j].y, data[j]});
    }
    return rows;
  }

  Table split(size_t edge, Vec2 vertex, double value) {
    const Table rows = edges();
    const auto e = rows.row(edge);
    vertices.insert(vertices.begin() + edge + 1, vertex);
    data.insert(data.begin() + edge + 1, value);
    return Table::fromCells(9, {e[0], e[1], e[2], vertex.x, vertex.y, value, e[3], e[4], e[5]});
  }

  Table fresh(const Table& points) const {
    return makeField(PolygonSet({vertices}), Table::fromCells(1, data))->evaluate(points);
  }
};

Ring randomRing(Random& random) {
  Ring ring = {randomStar(random, 7, 0.3, 0.5), {}};
  for (int i = 0; i < 7; ++i) ring.data.push_back(random.between(0, 1));
  return ring;
}

TEST(RunningSums, EqualAFreshEvaluationAfterAnySplits) {
  for (int seed = 0; seed < 12; ++seed) {
    Random random(seed);
    const Ring first = randomRing(random);
    std::vector<Ring> rings = {first};
    std::vector<Table> splits;
    std::vector<Vec2> places;
    for (int i = 0; i < 40; ++i) {
      Ring ring = rings.back();
      const size_t edge = random.below(ring.data.size());
      const Vec2 a = ring.vertices[edge], b = ring.vertices[(edge + 1) % ring.data.size()];
      // Along the ray from the centre, which keeps the polygon simple. Some stay on the edge.
      const double stretch = i % 5 == 0 ? 1 : 1 + random.between(-1, 1) * length(b - a);
      const Vec2 vertex = mix(a, b, random.between(0.3, 0.7)) * stretch;
      splits.push_back(ring.split(edge, vertex, random.between(0, 1)));
      rings.push_back(ring);
      for (const auto& [from, to] : {std::pair(a, b), {a, vertex}, {vertex, b}}) {
        const Vec2 across = normalized(Vec2{from.y - to.y, to.x - from.x});
        for (const double along : {0.0, 0.5, random.between(0, 1), -0.7, 1.4}) {
          for (const double off : {0.0, 1e-12, -1e-12, 1e-6})
            places.push_back(mix(from, to, along) + across * off);
        }
      }
    }
    const Table points = toTable(places);
    onEverySimdTarget([&] {
      RunningSums sums(points.cells(), 1, first.edges());
      for (size_t i = 0; i < splits.size(); ++i) {
        sums.split(splits[i], [&] { return rings[i + 1].edges(); });
        if (i % 8 == 7) {
          ASSERT_LT(largestDifference(sums.values(), rings[i + 1].fresh(points)), 1e-10) << seed;
        }
      }
    });
  }
}

TEST(RunningSums, KeepTheirPrecision) {
  Random random(3);
  Ring ring = randomRing(random);
  const Ring first = ring;
  Table points = random.table(30000, 2, -0.6, 0.6), splits(0, 9);
  for (int i = 0; i < 600; ++i) {
    const size_t edge = random.below(ring.data.size());
    const Vec2 a = ring.vertices[edge], b = ring.vertices[(edge + 1) % ring.data.size()];
    // A point on an edge that is then split has to be summed anew.
    points.append({mix(a, b, 0.5).x, mix(a, b, 0.5).y});
    const Vec2 vertex = mix(a, b, 0.4) * (1 + random.between(-1, 1) * length(b - a));
    splits.append(ring.split(edge, vertex, random.between(0, 1)).row(0));
  }
  const RunningSums exact(points.cells(), 1, ring.edges());
  const std::vector<double> weights = exact.weightSums();
  const Table expected = ring.fresh(points);
  for (const double precision : {1e-3, 2e-4, 3e-5, 5e-6, 1e-6}) {
    RunningSums sums(points.cells(), 1, first.edges(), precision);
    sums.split(splits, [&] { return ring.edges(); });
    ASSERT_GT(sums.precision(), 0);
    EXPECT_GT(sums.recomputations(), 100);
    EXPECT_NEAR(sums.amplification() / exact.amplification(), 1, 0.05);
    const Table values = sums.values();
    double error = 0;
    for (size_t i = 0; i < points.rows(); ++i) {
      if (weights[i] > 0) error = std::max(error, std::abs(values(i, 0) - expected(i, 0)));
    }
    std::cout << "  at " << sums.precision() << ": error " << error << ", amplification "
              << exact.amplification() << '\n';
    EXPECT_LT(error, sums.precision() * exact.amplification());
  }
}

/// Equation 11, straight from its angles.
double printedWeight(Vec2 v, Vec2 before, Vec2 vertex, Vec2 after) {
  const auto tangent = [&](Vec2 a, Vec2 b) {
    return std::tan(std::atan2(cross(a - v, b - v), dot(a - v, b - v)) / 2);
  };
  return 2 * (tangent(before, vertex) + tangent(vertex, after)) / length(vertex - v);
}

TEST(RunningSums, FollowEquations14And15AsPrinted) {
  Random random(1);
  for (int trial = 0; trial < 50; ++trial) {
    Ring ring = randomRing(random);
    const Vec2 v = {random.between(-0.1, 0.1), random.between(-0.1, 0.1)};
    const Vec2 a = ring.vertices[2], b = ring.vertices[3], added = mix(a, b, 0.4) * 1.1;
    const double fa = ring.data[2], fb = ring.data[3], value = random.between(0, 1);
    RunningSums sums(std::array{v.x, v.y}, 1, ring.edges());
    const double field = sums.values()(0, 0), weightSum = 2 * sums.weightSums()[0];

    const double sigma = cross(added - v, b - v) / cross(a - v, b - v);
    const double tau = cross(a - v, added - v) / cross(a - v, b - v), rho = 1 - sigma - tau;
    const double weight = printedWeight(v, a, added, b), newSum = weightSum + rho * weight;
    sums.split(ring.split(2, added, value), [&] { return ring.edges(); });
    EXPECT_NEAR(2 * sums.weightSums()[0], newSum, 1e-12 * newSum);
    EXPECT_NEAR(sums.values()(0, 0),
                field + weight / newSum * (value - rho * field - sigma * fa - tau * fb), 1e-12);
  }
}

TEST(Refinability, AVertexOnAnEdgeSharesItsWeightOut) {
  Random random(2);
  for (int trial = 0; trial < 20; ++trial) {
    Ring ring = randomRing(random);
    const Table points = random.table(20, 2, -0.6, 0.6);
    const Table before = makeCoordinates(PolygonSet({ring.vertices}))->evaluate(points);
    const double mu = random.between(0.1, 0.9);
    ring.split(3, mix(ring.vertices[3], ring.vertices[4], mu), 0);
    Table merge(8, 7);
    for (size_t i = 0; i < 7; ++i) merge(i < 4 ? i : i + 1, i) = 1;
    merge(4, 3) = 1 - mu;
    merge(4, 4) = mu;
    const Table after = makeCoordinates(PolygonSet({ring.vertices}))->evaluate(points);
    EXPECT_LT(largestDifference(product(after, merge), before), 1e-12);
  }
}

using Function = std::function<double(double)>;

DataCurve polar(const Function& radius, const Function& data, Vec2 center = {}, double squash = 1) {
  return {[=](double t) {
            return center + Vec2{std::cos(kTurn * t), squash * std::sin(kTurn * t)} * radius(t);
          },
          [=](const CurvePoint& point, std::span<double> values) { values[0] = data(point.t); }};
}

Function constant(double value) {
  return [=](double) { return value; };
}

double wave(double t) {
  return std::sin(kTurn * t);
}

/// Inside, at all distances from the curves down to `least`.
Table pointsNear(const CurveSet& curves, size_t count, double least) {
  Random random(3);
  const Region region(curves.outline());
  std::vector<Vec2> points;
  while (points.size() < count) {
    const Polygon& polygon =
        curves.outline().polygons()[random.below(curves.outline().polygons().size())];
    const Vec2 direction = normalized(Vec2{random.between(-1, 1), random.between(-1, 1)});
    const Vec2 point =
        polygon[random.below(polygon.size())] + direction * std::pow(least, random.between(0, 1));
    if (region.contains(point)) points.push_back(point);
  }
  return toTable(points);
}

/// The boundary integral over the unit circle by the trapezoidal rule, which converges
/// geometrically for periodic functions.
Table onUnitCircle(const Function& data, const Table& points) {
  constexpr int kSteps = 1 << 15;
  Table sums(points.rows(), 2), values(0, 1);
  for (int i = 0; i < kSteps; ++i) {
    const double t = (i + 0.37) / kSteps, value = data(t);
    const Vec2 place = {std::cos(kTurn * t), std::sin(kTurn * t)};
    for (size_t p = 0; p < points.rows(); ++p) {
      const Vec2 spoke = place - Vec2{points(p, 0), points(p, 1)};
      const double weight = dot(spoke, place) / (dot(spoke, spoke) * length(spoke));
      sums(p, 0) += weight;
      sums(p, 1) += weight * value;
    }
  }
  for (size_t p = 0; p < points.rows(); ++p) values.append({sums(p, 1) / sums(p, 0)});
  return values;
}

void expectToleranceHolds(const CurveSet& curves, const Table& points, const Table& limit) {
  CurveRefiner refiner(curves, points.cells());
  for (const double tolerance : {1e-2, 1e-3, 1e-5}) {
    EXPECT_TRUE(refiner.refineTo(tolerance));
    EXPECT_LE(refiner.errorEstimate(), tolerance);
    const double error =
        largestDifference(refiner.values(), limit) / (curves.range(0).y - curves.range(0).x);
    EXPECT_LE(error, refiner.errorEstimate());
    std::cout << "  at " << tolerance << ": " << refiner.vertexCount() << " vertices, error "
              << error << '\n';
  }
}

TEST(Refiner, IsNotFooledByDataThatVanishAtItsFirstSamples) {
  Random random(4);
  Table points(0, 2);
  for (int i = 0; i < 300; ++i) {
    const double radius = 1 - std::pow(1e-3, random.between(0, 1)),
                 angle = random.between(0, kTurn);
    points.append({radius * std::cos(angle), radius * std::sin(angle)});
  }
  const Function fast = [](double t) { return wave(32 * t); };
  const Function spike = [](double t) { return std::exp(-std::pow((t - 0.3217) / 4e-4, 2)); };
  for (const Function& data : {fast, spike}) {
    const CurveSet curves({polar(constant(1), data)}, 1);
    const Table limit = onUnitCircle(data, points);
    expectToleranceHolds(curves, points, limit);
    EXPECT_LT(largestDifference(LimitField(curves).evaluate(points), limit), 1e-9);
  }
}

TEST(Refiner, HoldsItsToleranceOnHardDomains) {
  const DataCurve outer = polar(constant(1), wave);
  const Function jump = [](double t) { return t > 0.123 && t < 0.6 ? 1.0 : 0.0; };
  const std::vector<std::pair<std::string, std::vector<DataCurve>>> domains = {
      {"an unannounced jump", {polar(constant(1), jump)}},
      {"a tiny hole", {outer, polar(constant(0.003), constant(1), {0.2, 0.1})}},
      {"a slit", {outer, polar(constant(0.5), wave, {0.1, 0}, 0.01)}},
      {"a slit with even data", {outer, polar(constant(0.5), constant(0), {0.1, 0}, 0.01)}},
      {"a narrow gap",
       {polar(constant(1), constant(0)), polar(constant(0.5), constant(1), {0.3, 0.398})}},
      {"corners", {polar([](double t) { return 0.3 + std::abs(wave(1.5 * t + 0.1)); }, wave)}}};
  for (const auto& [name, list] : domains) {
    SCOPED_TRACE(name);
    std::cout << name << '\n';
    const CurveSet curves(list, 1);
    const Table points = pointsNear(curves, 1500, 1e-5);
    expectToleranceHolds(curves, points, LimitField(curves).evaluate(points));
  }
}

TEST(Refiner, NeedsAThirdOfUniformSamplingOnASmallSharpFeature) {
  const DataCurve curve =
      polar([](double t) { return 1 + 0.05 * std::exp(-std::pow((t - 0.3) / 0.002, 2)); }, wave);
  const CurveSet curves({curve}, 1);
  const Table points = pointsNear(curves, 4000, 1e-3), limit = LimitField(curves).evaluate(points);
  CurveRefiner refiner(curves, points.cells());
  refiner.refineTo(1e-3);
  const double error = largestDifference(refiner.values(), limit);
  size_t count = 8;
  for (;; count += count / 8) {
    Ring ring;
    for (size_t i = 0; i < count; ++i) {
      ring.vertices.push_back(curve.position(double(i) / double(count)));
      ring.data.push_back(wave(double(i) / double(count)));
    }
    if (largestDifference(ring.fresh(points), limit) <= error) break;
  }
  std::cout << "  error " << error << ": " << refiner.vertexCount() << " vertices, or " << count
            << " even ones\n";
  EXPECT_LE(3 * refiner.vertexCount(), count * 8 / 9);
}

TEST(Refiner, StepsMatchAFreshEvaluationAndRarelyRecompute) {
  DataCurve hole = polar(constant(0.3), wave, {0.2, 0});
  DataCurve outer = polar([](double t) { return 1 + 0.2 * wave(5 * t); }, wave);
  hole.data = outer.data = [](const CurvePoint& p, std::span<double> out) {
    out[0] = p.position.x * p.position.y;
  };
  const Table points = Random(5).table(3001, 2, -1.3, 1.3);
  CurveRefiner refiner(CurveSet({outer, hole}, 1), points.cells());
  for (const size_t count : {1, 1, 7, 300}) {
    const size_t before = refiner.vertexCount();
    EXPECT_EQ(refiner.step(count), count);
    const PolygonSet polygons(refiner.polygons());
    EXPECT_EQ(polygons.vertexCount(), before + count);
    Table values(0, 1);
    for (const Polygon& polygon : polygons.polygons()) {
      for (const Vec2 vertex : polygon) values.append({vertex.x * vertex.y});
    }
    EXPECT_LT(largestDifference(refiner.values(), makeField(polygons, values)->evaluate(points)),
              1e-10);
  }
  EXPECT_LT(refiner.sums().recomputations(), 10);
}

TEST(Refiner, AmongManyCurvesItKeepsItsToleranceThroughStepsAndTighterGoals) {
  Random random(7);
  std::vector<DataCurve> list = {polar(constant(1), wave)};
  for (int i = 0; i < 25; ++i) {
    const Vec2 center = Vec2{double(i % 5), std::floor(i / 5.0)} * 0.28 - Vec2{0.56, 0.56};
    list.push_back(
        polar(constant(random.between(0.03, 0.12)), constant(random.between(-1, 1)), center));
  }
  const CurveSet curves(list, 1);
  const Table points = pointsInside(curves.outline(), 40000, random),
              limit = LimitField(curves).evaluate(points);
  CurveRefiner refiner(curves, points.cells(), 1e-1);
  const auto expectHonest = [&] {
    EXPECT_GT(refiner.sums().precision(), 0) << "the exact sums were used";
    EXPECT_LE(largestDifference(refiner.values(), limit) / 2, refiner.errorEstimate());
  };
  for (const double tolerance : {1e-1, 1e-4}) {
    EXPECT_TRUE(refiner.refineTo(tolerance));
    expectHonest();
    const double before = refiner.errorEstimate();
    refiner.step(refiner.vertexCount());
    expectHonest();
    EXPECT_LT(refiner.errorEstimate(), before);
  }
  EXPECT_FALSE(refiner.refineTo(0, refiner.vertexCount() + 10));
  EXPECT_EQ(refiner.sums().precision(), 0);
}

TEST(Refiner, GivesTheSameBitsOnAnyThreads) {
  const Table points = Random(6).table(40000, 2, -1, 1);
  std::vector<Table> results;
  for (const int threads : {1, 4}) {
    onThreads(threads, [&] {
      CurveRefiner refiner(CurveSet({polar(constant(1), wave)}, 1), points.cells());
      refiner.refineTo(1e-4);
      results.push_back(refiner.values());
    });
  }
  EXPECT_EQ(results[0], results[1]);
}

TEST(Refiner, StopsAtItsBudgetWithoutStarvingTheRest) {
  const Function hopeless = [](double t) {
    return std::abs(t - 0.5) < 0.01 ? wave(1e9 * t * t) : wave(3 * t);
  };
  const CurveSet curves({polar(constant(1), hopeless)}, 1);
  const Vec2 place = Vec2{std::cos(kTurn * 0.07), std::sin(kTurn * 0.07)};
  CurveRefiner refiner(curves, std::array{place.x, place.y});
  EXPECT_FALSE(refiner.refineTo(1e-3, 3000));
  EXPECT_EQ(refiner.vertexCount(), 3000);
  EXPECT_GT(refiner.errorEstimate(), 0.1);
  EXPECT_NEAR(refiner.values()(0, 0), wave(0.21), 1e-3);
}

TEST(Refiner, NormalsPointOutOfTheDomainWhicheverWayCurvesRun) {
  for (const double way : {1.0, -1.0}) {
    std::vector<DataCurve> ring = {polar(constant(2), wave, {}, way),
                                   polar(constant(1), wave, {}, way)};
    for (DataCurve& curve : ring)
      curve.data = [](const CurvePoint& p, std::span<double> out) { out[0] = p.normal.y; };
    const Table values =
        LimitField(CurveSet(ring, 1)).evaluate(Table::fromCells(2, {0, 2, 0, 1, 2, 0}));
    EXPECT_LT(largestDifference(values, Table::fromCells(1, {1, -1, 0})), 1e-9);
  }
}

}  // namespace
}  // namespace cevian
