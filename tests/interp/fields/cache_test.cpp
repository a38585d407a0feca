#include <gtest/gtest.h>

#include <numeric>
#include <thread>

#include "interp/fields/cache/field_cache.h"
#include "interp/fields/make_field.h"
#include "interp/math/batch.h"
#include "interp/methods/summation/texture/texture_field.h"
#include "tests/support/domains.h"

namespace cevian {
namespace {

constexpr double kCacheTolerance = 1e-3;

MethodOptions cachedIn(double megabytes, std::string method = "mean_value") {
  return {.method = std::move(method), .tolerance = kCacheTolerance, .cacheMegabytes = megabytes};
}

/// From 0 to 1: a smooth channel, a random one, a step, and a peak at one vertex.
Table fourKindsOfData(const ClosedMesh& mesh, size_t peak) {
  Random random(3);
  Table data(0, 4);
  for (const Vec3 p : mesh.positions()) {
    data.append({(1 + std::sin(3 * p.x + 2 * p.z)) / 2, double(random.below(2)),
                 p.y > 0.1 ? 1.0 : 0.0, data.rows() == peak ? 1.0 : 0.0});
  }
  return data;
}

Table channelOf(const Table& table, size_t channel) {
  Table pick(table.columns(), 1);
  pick(channel, 0) = 1;
  return product(table, pick);
}

/// On the triangles around a place, and from a millionth to a tenth of a unit under them.
Table underTheSkin(const ClosedMesh& mesh, Vec3 place, double reach, size_t count) {
  Random random(4);
  std::vector<Vec3> points;
  while (points.size() < count) {
    const auto [a, b, c] = mesh.outwardPositions(random.below(mesh.triangles().size()));
    const Vec3 onFace = mix(mix(a, b, random.between(0, 1)), c, std::pow(random.between(0, 1), 2));
    const double depth = points.size() % 10 == 0 ? 0 : std::pow(10, random.between(-6, -1));
    if (length(onFace - place) < reach)
      points.push_back(onFace + normalized(cross(c - a, b - a)) * depth);
  }
  return toTable(points);
}

TEST(Cache, MeetsTheToleranceUpToTheSurface) {
  for (const ClosedMesh& mesh : {ringMesh(96, 40), quadRing(20, 10)}) {
    const Table data = fourKindsOfData(mesh, 1);
    const Table points = underTheSkin(mesh, mesh.positions()[1], 0.35, 4000);
    const Table exact = makeField(mesh, {data})->evaluate(points);
    // A rough channel would keep the others from ever having polynomials.
    for (size_t c = 0; c < data.columns(); ++c) {
      const auto field = makeField(mesh, {channelOf(data, c)}, cachedIn(64));
      EXPECT_LT(largestDifference(field->evaluate(points), channelOf(exact, c)), kCacheTolerance)
          << c;
      EXPECT_GT(field->bytes(), 0U);
    }
  }
}

TEST(Cache, KeepsThePolesWhereAMeshPassesThroughItself) {
  const ClosedMesh eight = moved(ringMesh(90, 20), [](Vec3 p) {
    const double angle = std::atan2(p.y, p.x), across = std::hypot(p.x, p.y) - 1;
    const Vec3 side = normalized(Vec3{std::cos(2 * angle), std::sin(angle), 0});
    return Vec3{2 * std::cos(angle), std::sin(2 * angle), 0.1 * std::sin(angle)} +
           (side * across + Vec3{0, 0, p.z}) * 0.6;
  });
  // So faint a change makes the poles narrow.
  Table data(0, 1);
  for (const Vec3 p : eight.positions())
    data.append({std::abs(p.x) > 1.5 ? 1 : 1e-3 * std::sin(5 * p.y)});
  Random random(9);
  const InsideTest inside(eight.positions(), eight.outwardTriangles());
  std::vector<Vec3> places;
  while (places.size() < 20000) {
    const Vec3 place = random.within({{0, 0, -0.3}, {0.4, 0.4, 0.3}, false});
    if (inside.contains(place)) places.push_back(place);
  }
  const Table points = toTable(places);
  EXPECT_LT(largestDifference(makeField(eight, {data}, cachedIn(64))->evaluate(points),
                              makeField(eight, {data}, {.tolerance = 1e-5})->evaluate(points)),
            kCacheTolerance);
}

TEST(Cache, ServesManyChannelsAndFarPointsOnEveryTarget) {
  const ClosedMesh mesh = ringMesh(24, 12);
  Random random(5);
  const Table data = random.table(mesh.positions().size(), 6, 0, 1);
  Table points = pointsInside(mesh, 12, random);
  points.append({40, 0, 1});
  const Table exact = makeField(mesh, {data})->evaluate(points);
  onEverySimdTarget([&] {
    EXPECT_LT(largestDifference(makeField(mesh, {data}, cachedIn(64))->evaluate(points), exact),
              kCacheTolerance);
  });
}

TEST(Cache, KeepsASingleTexel) {
  // Every corner is grey, so only the texture tells of the white texel.
  constexpr int kSide = 64;
  const auto colors = std::make_shared<std::vector<float>>(3 * kSide * kSide, 0.5F);
  std::fill_n(&(*colors)[size_t{3} * (20 * kSide + 30)], 3, 1.0F);
  const ClosedMesh box = prism({{0, 0}, {1, 0}, {1, 1}, {0, 1}}, 1);
  TextureData data = {{{kSide, kSide, {colors, colors->data()}}}, {}, {}};
  for (size_t face = 0; face < box.faces().faceCount(); ++face) {
    data.faces.push_back({face == 0 ? std::optional(0U) : std::nullopt, {0.5, 0.5, 0.5}});
    for (const uint32_t v : box.faces().verticesOf(face))
      data.cornerUvs.push_back({box.positions()[v].x, box.positions()[v].y});
  }
  Random random(6);
  Table points(0, 3);
  for (int i = 0; i < 1500; ++i) {
    points.append({30.5 / kSide + random.between(-0.03, 0.03),
                   43.5 / kSide + random.between(-0.03, 0.03),
                   std::pow(10, random.between(-5, -0.5))});
  }
  const Table exact = makeField(box, {.texture = data})->evaluate(points);
  EXPECT_GT(std::ranges::max(exact.cells()), 0.8);
  EXPECT_LT(
      largestDifference(makeField(box, {.texture = data}, cachedIn(64))->evaluate(points), exact),
      kCacheTolerance / 2);
}

TEST(Cache, KeepsTheWallBetweenTwoParts) {
  const ClosedMesh ring = ringMesh(32, 16);
  std::vector<Vec3> positions = ring.positions();
  std::vector<IndexTriangle> triangles = ring.triangles();
  const auto first = uint32_t(positions.size());
  for (const Vec3 p : ring.positions()) positions.push_back(p * 0.8 + Vec3{0.2, 0, 0.3});
  for (const auto& [a, b, c] : ring.triangles())
    triangles.push_back({first + a, first + b, first + c});
  const ClosedMesh both(positions, triangles, {.shells = Shells::kSeparate});
  ASSERT_EQ(both.partCount(), 2U);
  Table data(0, 1);
  for (const Vec3 p : positions)
    data.append({(data.rows() < first ? 0.2 : 0.8) + 0.2 * std::sin(4 * p.y)});
  Random random(7);
  std::vector<Vec3> places(3000);
  for (Vec3& place : places) place = random.within({{0.85, -0.15, -0.2}, {1.15, 0.15, 0.3}, false});
  const Table points = toTable(places), exact = makeField(both, {data})->evaluate(points);
  EXPECT_GT(std::ranges::max(exact.cells()) - std::ranges::min(exact.cells()), 0.5);
  EXPECT_LT(largestDifference(makeField(both, {data}, cachedIn(64))->evaluate(points), exact),
            kCacheTolerance);
}

TEST(Cache, LeavesAnotherMethodUndefinedOutside) {
  const ClosedMesh box = prism({{0, 0}, {1, 0}, {1, 1}, {0, 1}}, 1);
  Table data(8, 1);
  data(0, 0) = 1;
  const auto field = makeField(box, {data}, cachedIn(64, "max_entropy"));
  Random random(8);
  const Table points = pointsInside(box, 40, random);
  EXPECT_LT(largestDifference(field->evaluate(points),
                              makeField(box, {data}, {.method = "max_entropy"})->evaluate(points)),
            kCacheTolerance);
  EXPECT_TRUE(std::isnan(field->evaluate(Table::fromCells(3, {0.5, 0.5, 1.001}))(0, 0)));
}

/// tools/sanitize runs these under ThreadSanitizer. oneTBB is not built for that, and so is kept to
/// one thread.
class CacheOnThreads : public testing::Test {
 protected:
  CacheOnThreads() {
    onThreads(1, [&] {
      mesh.emplace(ringMesh(48, 24));
      data = fourKindsOfData(*mesh, 1);
      points = underTheSkin(*mesh, mesh->positions()[1], 0.55, 700);
      const auto field = make(256);
      expected = field->evaluate(points);
      wholeBytes = field->bytes();
    });
  }

  std::unique_ptr<Interpolant> make(double megabytes) const {
    std::unique_ptr<Interpolant> field;
    onThreads(1, [&] { field = makeField(*mesh, {data}, cachedIn(megabytes)); });
    return field;
  }

  /// Asks for every `step`th point by itself, in a random order. Returns how many differ in a bit,
  /// or leave the cache over its budget.
  size_t faultsOf(const Interpolant& field, uint64_t seed, size_t step, double megabytes) const {
    Random random(seed);
    size_t faults = 0;
    for (size_t i = 0; i < points.rows(); i += step) {
      const size_t row = random.below(points.rows());
      std::array<double, 4> values = {};
      field.evaluate(points.row(row), values);
      if (!std::ranges::equal(values, expected.row(row)) || double(field.bytes()) > 1e6 * megabytes)
        ++faults;
    }
    return faults;
  }

  std::optional<ClosedMesh> mesh;
  Table data, points, expected;
  size_t wholeBytes = 0;
};

TEST_F(CacheOnThreads, GivesTheSameBitsInAnyOrderAndWithAnyBudget) {
  ASSERT_GT(wholeBytes, 1.3e6) << "a megabyte has to be too little";
  for (const double megabytes : {256.0, 1.0, 0.05}) {
    const auto field = make(megabytes);
    const size_t step = megabytes < 1 ? 40 : 3;
    std::array<size_t, 4> faults = {};
    std::vector<std::thread> threads;
    threads.reserve(faults.size());
    for (size_t i = 0; i < faults.size(); ++i)
      threads.emplace_back([&, i] { faults[i] = faultsOf(*field, i / 2, step, megabytes); });
    for (std::thread& thread : threads) thread.join();
    EXPECT_EQ(faults, decltype(faults)()) << megabytes << " MB";
    EXPECT_GT(field->bytes(), 0U);
  }
}

TEST(PatchTreeOnThreads, GrowsToTheSameBitsFromManyThreads) {
  Random random(1);
  const auto colors = std::make_shared<std::vector<float>>(3 * 64 * 64);
  for (float& color : *colors) color = float(random.between(0, 1));
  std::unique_ptr<Interpolant> shared;
  Table points, expected(0, 3);
  onThreads(1, [&] {
    const ClosedMesh ball = randomBall(random, 1, 0);
    FieldData data = {.texture = {{{64, 64, {colors, colors->data()}}},
                                  std::vector<TextureData::Face>(ball.faces().faceCount(), {0, {}}),
                                  {}}};
    for (const uint32_t v : ball.faces().cornerVertices())
      data.texture.cornerUvs.push_back({ball.positions()[v].x, ball.positions()[v].y});
    points = pointsInside(ball, 60, random);
    const auto alone = makeField(ball, data, {.tolerance = 1e-3});
    for (size_t i = 0; i < points.rows(); ++i) {
      expected.append({0, 0, 0});
      alone->evaluate(points.row(i), expected.row(i));
    }
    shared = makeField(ball, data, {.tolerance = 1e-3});
  });
  std::vector<Table> found(4, Table(points.rows(), 3));
  std::vector<std::thread> threads;
  threads.reserve(found.size());
  for (Table& own : found) {
    threads.emplace_back([&, rows = &own] {
      onCallingThread([&] {
        for (size_t i = 0; i < points.rows(); ++i) shared->evaluate(points.row(i), rows->row(i));
      });
    });
  }
  for (std::thread& thread : threads) thread.join();
  for (const Table& own : found) EXPECT_EQ(own, expected);
}

using CacheInBatches = CacheOnThreads;

TEST_F(CacheInBatches, GivesTheSameBitsOnAnyThreadsAndWithNoRoomAtAll) {
  onThreads(3, [&] { EXPECT_EQ(largestDifference(make(1)->evaluate(points), expected), 0); });
  EXPECT_EQ(faultsOf(*make(1e-5), 1, 100, 1e-5), 0U);
}

}  // namespace
}  // namespace cevian
