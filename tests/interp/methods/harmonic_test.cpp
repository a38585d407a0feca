// Harmonic fields in meshes, against functions that are known to be harmonic.
#include <gtest/gtest.h>

#include "interp/fields/make_field.h"
#include "interp/methods/summation/texture/texture_field.h"
#include "tests/support/domains.h"
#include "tests/support/files.h"
#include "tests/support/soup.h"

namespace cevian {
namespace {

constexpr double kPromised = 3e-3;
const MethodOptions kWithinPromise = {
    .method = "harmonic", .tolerance = kPromised, .warn = failOnWarning};

Table tabulated(const Table& points, const std::function<double(Vec3)>& function) {
  Table values(0, 1);
  for (size_t i = 0; i < points.rows(); ++i) values.append({function(pointAt(points.cells(), i))});
  return values;
}

double rangeOf(const Table& values) {
  return std::ranges::max(values.cells()) - std::ranges::min(values.cells());
}

/// All through the solid, and a quarter of them from 1e-7 to 1e-3 under the surface.
Table pointsAndSkin(const ClosedMesh& mesh, size_t count, Random& random) {
  Table points = pointsInside(mesh, 3 * count / 4, random);
  while (points.rows() < count) {
    const auto [a, b, c] = mesh.outwardPositions(random.below(mesh.triangles().size()));
    const Vec3 p = mix(mix(a, b, random.between(0.05, 0.95)), c, random.between(0.05, 0.95)) -
                   normalized(cross(b - a, c - a)) * std::pow(10, random.between(-7, -3));
    points.append({p.x, p.y, p.z});
  }
  return points;
}

TEST(HarmonicField, MatchesAKnownFunctionAndItsGradientInAHand) {
  Random random(1);
  const ClosedMesh mesh = loadSolid(projectPath("scenes/assets/hand.obj"));
  const double k = 4 / mesh.bounds().diagonal();
  const auto wave = [&](Vec3 p) { return std::exp(k * p.x) * std::cos(k * p.y); };
  const Table values = tabulated(toTable(mesh.positions()), wave);
  const Table points = pointsAndSkin(mesh, 800, random), expected = tabulated(points, wave);
  MethodOptions options = kWithinPromise;
  options.cacheMegabytes = 10;
  const auto field = makeField(mesh, {values}, kWithinPromise),
             cached = makeField(mesh, {values}, options);
  for (const Interpolant* own : {field.get(), cached.get()}) {
    const double error = largestDifference(own->evaluate(points), expected);
    std::cout << "error: " << error / rangeOf(values) << '\n';
    EXPECT_LT(error, kPromised * rangeOf(values));
  }
  EXPECT_GT(largestDifference(makeField(mesh, {values})->evaluate(points), expected),
            2e-3 * rangeOf(values));

  Table deep = random.table(50, 3, -0.04, 0.04);
  Table slopes(0, 3);
  for (size_t i = 0; i < deep.rows(); ++i) {
    const Vec3 p = pointAt(deep.cells(), i) + Vec3{0, -0.4, 0};  // In the palm.
    setPoint(deep.cells(), i, p);
    slopes.append({k * wave(p), -k * std::exp(k * p.x) * std::sin(k * p.y), 0});
  }
  EXPECT_LT(largestDifference(field->gradients(deep), slopes), kPromised * k);
}

TEST(HarmonicField, FallsWithOneOverTheRadiusAroundACavityInThickAndThinWalls) {
  Random random(1);
  const ClosedMesh ball = randomBall(random, 4, 0);
  const double radius = std::cbrt(volumeOf(ball) / (2 * kTurn / 3));
  constexpr double kTolerance = 8e-3;
  for (const double inner : {0.4, 0.9}) {
    const Soup soup = Soup().add(ball).paint({0, 0, 0}).add(ball, inner).paint({1, 1, 1});
    const auto field =
        makeField(soup.solid(), {soup.data()},
                  {.method = "harmonic", .tolerance = kTolerance, .warn = failOnWarning});
    // The mean over a sphere does not see the facets.
    for (const double share : {0.3, 0.7}) {
      const double at = mix(inner, 1.0, share);
      std::vector<Vec3> points(300);
      for (Vec3& point : points) point = random.direction() * (at * radius);
      const Table values = field->evaluate(toTable(points));
      double mean = 0;
      for (size_t i = 0; i < values.rows(); ++i) mean += values(i, 0) / double(values.rows());
      EXPECT_NEAR(mean, (1 / at - 1) / (1 / inner - 1), kTolerance / 2) << inner;
    }
    EXPECT_TRUE(std::isnan(field->evaluate(Table(1, 3))(0, 0)));
  }
}

TEST(HarmonicField, CarriesATexturesStripesToTheirTrueDepthOnEveryTarget) {
  // The bottom of a cube has a wave on grey, whose texels reach exactly to its edges.
  constexpr int kWidth = 1025, kHeight = 129;
  constexpr double kAlongX = 21 * kTurn / 2, kAlongY = kTurn / 2;
  const auto wave = [&](double x, double y) {
    return std::sin(kAlongX * x) * std::sin(kAlongY * y);
  };
  const auto colors = std::make_shared<std::vector<float>>();
  for (int row = 0; row < kHeight; ++row) {
    for (int column = 0; column < kWidth; ++column) {
      const double color = 0.5 + 0.5 * wave(column / (kWidth - 1.0), row / (kHeight - 1.0));
      colors->insert(colors->end(), 3, float(color));
    }
  }
  const ClosedMesh cube = prism({{0, 0}, {1, 0}, {1, 1}, {0, 1}}, 1);
  TextureData data = {{{kWidth, kHeight, {colors, colors->data()}}},
                      std::vector<TextureData::Face>(6, {{}, {0.5, 0.5, 0.5}}),
                      {}};
  data.faces[0].texture = 0;
  for (const uint32_t vertex : cube.faces().cornerVertices()) {
    const Vec3 p = cube.positions()[vertex];
    data.cornerUvs.push_back(
        {(p.x * (kWidth - 1) + 0.5) / kWidth, (p.y * (kHeight - 1) + 0.5) / kHeight});
  }
  Random random(1);
  Table points = random.table(400, 3, 0.001, 0.999), expected(0, 3);
  for (size_t i = 0; i < points.rows(); ++i) {
    points(i, 2) = std::pow(10, random.between(-6, -1));
    const double color = 0.5 + 0.5 * wave(points(i, 0), points(i, 1)) *
                                   std::exp(-std::hypot(kAlongX, kAlongY) * points(i, 2));
    expected.append({color, color, color});
  }
  const auto field = makeField(cube, {.texture = data}, {"harmonic", kPromised});
  onEverySimdTarget([&] {
    const double error = largestDifference(field->evaluate(points), expected);
    std::cout << "error: " << error << '\n';
    EXPECT_LT(error, kPromised);
  });
}

TEST(HarmonicField, GivesTheSameBitsOnAnyThreadsAndSaysWhatItReached) {
  Random random(1);
  const ClosedMesh mesh = randomBall(random, 3, 0.3);
  const Table values = random.table(mesh.positions().size(), 1, 0, 1),
              points = pointsAndSkin(mesh, 400, random);
  std::vector<std::string> warnings;
  const MethodOptions options = {.method = "harmonic",
                                 .tolerance = 1e-6,
                                 .warn = [&](const std::string& text) { warnings.push_back(text); },
                                 .partCount = 1000};
  Table one, many;
  onThreads(1, [&] { one = makeField(mesh, {values}, options)->evaluate(points); });
  onThreads(4, [&] { many = makeField(mesh, {values}, options)->evaluate(points); });
  EXPECT_TRUE(one == many);
  ASSERT_EQ(warnings.size(), 2);
  const std::string before =
      "does not reach a tolerance of 1e-06 here: just under the surface it errs by up to ";
  ASSERT_TRUE(contains(warnings[0], before));
  const double claimed = std::stod(warnings[0].substr(warnings[0].find(before) + before.size()));
  const double error = largestDifference(
      one, makeField(mesh, {values}, {"harmonic", claimed / 10})->evaluate(points));
  EXPECT_LT(error, claimed);
  EXPECT_GT(error, claimed / 100);
}

TEST(HarmonicField, StaysInRangeWhereASurfacePassesThroughItselfAndNamesThePlace) {
  // A ring is twisted into a figure of eight, which crosses itself at the origin.
  const ClosedMesh mesh = moved(ringMesh(60, 12), [](Vec3 p) {
    const double angle = std::atan2(p.y, p.x), across = std::hypot(p.x, p.y) - 1;
    const Vec3 along = normalized(Vec3{-2 * std::sin(angle), 2 * std::cos(2 * angle), 0});
    return Vec3{2 * std::cos(angle), std::sin(2 * angle), 0.1 * std::sin(angle)} +
           Vec3{along.y * across, -along.x * across, p.z} * 0.6;
  });
  const auto saddle = [](Vec3 p) { return p.x * p.y; };
  const Table values = tabulated(toTable(mesh.positions()), saddle);
  std::string warning;
  const auto field = makeField(
      mesh, {values},
      {.method = "harmonic", .tolerance = kPromised, .warn = [&](auto text) { warning = text; }});
  Vec3 place = {9, 9, 9};
  ASSERT_TRUE(contains(warning, "passes through itself at ("));
  ASSERT_EQ(
      std::sscanf(strrchr(warning.c_str(), '('), "(%lf, %lf, %lf", &place.x, &place.y, &place.z),
      3);
  EXPECT_LT(length(place), 0.6);
  Random random(1);
  const Table points = pointsInside(mesh, 1000, random), found = field->evaluate(points);
  const auto [low, high] = std::ranges::minmax(values.cells());
  for (size_t i = 0; i < points.rows(); ++i) {
    const Vec3 point = pointAt(points.cells(), i);
    ASSERT_TRUE(found(i, 0) >= low && found(i, 0) <= high);
    if (length(point) < 1) continue;
    EXPECT_NEAR(found(i, 0), saddle(point), kPromised * (high - low));
  }
}

TEST(HarmonicField, OfFewChannelsAgreesWithOneOfVeryManyWhichGoesByTheWeights) {
  Random random(1);
  const ClosedMesh mesh = prism(lShape(), 1);
  const Table many = random.table(mesh.positions().size(), 1000, 0, 1),
              points = pointsAndSkin(mesh, 200, random);
  Table firstTwo(many.columns(), 2);
  firstTwo(0, 0) = firstTwo(1, 1) = 1;
  EXPECT_LT(largestDifference(
                makeField(mesh, {product(many, firstTwo)}, kWithinPromise)->evaluate(points),
                product(makeField(mesh, {many}, {"harmonic"})->evaluate(points), firstTwo)),
            2 * kPromised);
}

}  // namespace
}  // namespace cevian
