// What sets each family apart, against formulas and brute force.
#include <gtest/gtest.h>

#include <algorithm>
#include <numbers>

#include "interp/fields/make_field.h"
#include "interp/geometry/polygon_set.h"
#include "interp/geometry/solid/boundary.h"
#include "interp/methods/positive/positive.h"
#include "tests/support/domains.h"
#include "tests/support/files.h"

namespace cevian {
namespace {

const MethodOptions kPositive = {.method = "positive_mean_value", .makeRayCaster = makePlainCaster};
const MethodOptions kHarmonic = {.method = "harmonic", .warn = failOnWarning};

Table trilinear(const Table& points) {
  Table weights(0, 8);
  for (size_t i = 0; i < points.rows(); ++i) {
    const double x = points(i, 0), y = points(i, 1), z = points(i, 2);
    weights.append({(1 - x) * (1 - y) * (1 - z), x * (1 - y) * (1 - z), x * y * (1 - z),
                    (1 - x) * y * (1 - z), (1 - x) * (1 - y) * z, x * (1 - y) * z, x * y * z,
                    (1 - x) * y * z});
  }
  return weights;
}

ClosedMesh unitCube() {
  return prism({{0, 0}, {1, 0}, {1, 1}, {0, 1}}, 1);
}

TEST(Wachspress, IsTrilinearInACubeOfQuadsOrTriangles) {
  const Table points = Random(1).table(50, 3, 0, 1);
  const ClosedMesh cube = unitCube();
  for (const ClosedMesh& mesh : {cube, ClosedMesh(cube.positions(), cube.triangles())}) {
    EXPECT_LT(largestDifference(makeCoordinates(mesh, {"wachspress"})->evaluate(points),
                                trilinear(points)),
              1e-14);
  }
}

TEST(Wachspress, TakesRoundedCoordinates) {
  Random random(1);
  const ClosedMesh exact = prism(randomStar(random, 7, 1, 1), 1);
  const Frame frame = Frame::around(random.direction());
  std::vector<Vec3> positions;
  for (const Vec3& p : exact.positions())
    positions.push_back(frame.fromLocal(p) + random.direction() * 5e-7);
  const ClosedMesh mesh(positions, exact.triangles());
  const Table points = pointsInside(mesh, 100, random);
  EXPECT_LT(largestDifference(product(makeCoordinates(mesh, {"wachspress"})->evaluate(points),
                                      toTable(positions)),
                              points),
            1e-12);
}

TEST(MaxEntropy, WeightsAreThePriorTimesAnExponential) {
  // So in a parallelogram, b0 b2 / (b1 b3) is the same ratio of the priors.
  const PolygonSet domain({{{0, 0}, {4, 0}, {5, 3}, {1, 3}}});
  const auto crossRatio = [&](const MethodOptions& options) {
    const Table b = makeCoordinates(domain, options)->evaluate(Table::fromCells(2, {1.5, 2}));
    return std::log(b(0, 0) * b(0, 2) / (b(0, 1) * b(0, 3)));
  };
  EXPECT_NEAR(crossRatio({"max_entropy_uniform"}), 0, 1e-12);
  EXPECT_NEAR(crossRatio({.method = "max_entropy_gaussian", .beta = 0.3}), -0.3 * (34 - 16 - 10),
              1e-12);
}

TEST(MaxEntropy, ConvergesThroughoutTheHull) {
  Random random(3);
  const Polygon polygon = randomStar(random, 300, 0.2, 1);
  const PolygonSet domain({polygon});
  const Table points = random.table(300, 2, -0.6, 0.6);
  for (const MethodOptions& options : {MethodOptions{"max_entropy"},
                                       {"max_entropy_2"},
                                       {.method = "max_entropy_gaussian", .beta = 1e4}}) {
    EXPECT_LT(
        largestDifference(
            product(makeCoordinates(domain, options)->evaluate(points), toTable(polygon)), points),
        1e-11);
  }
}

TEST(MaxEntropy, DoesNotDependOnTheUnitOfLength) {
  // Here vertices have four or six faces, for which the paper's prior does.
  Random random(3);
  const ClosedMesh mesh = randomBall(random, 1, 0.3);
  std::vector<Vec3> positions = mesh.positions();
  for (Vec3& position : positions) position = position * 1.37;
  const Table points = pointsInside(mesh, 50, random);
  EXPECT_LT(
      largestDifference(makeCoordinates(ClosedMesh(positions, mesh.triangles()), {"max_entropy"})
                            ->evaluate(scaled(points, 1.37)),
                        makeCoordinates(mesh, {"max_entropy"})->evaluate(points)),
      1e-11);
}

TEST(MaxEntropy, KeepsItsTolerance) {
  Random random(3);
  const PolygonSet domain({comb(5)});
  const Table points = pointsInside(domain, 2000, random),
              values = random.table(domain.vertexCount(), 2, 0, 1);
  const Table exact = makeField(domain, values, {"max_entropy"})->evaluate(points);
  for (const double tolerance : {1e-2, 1e-5}) {
    EXPECT_LT(largestDifference(
                  makeField(domain, values, {"max_entropy", tolerance})->evaluate(points), exact),
              tolerance);
  }
}

TEST(PositiveMeanValue, EqualsMeanValueWhereAllIsSeen) {
  Random random(1);
  const PolygonSet convex({randomStar(random, 9, 1, 1)}), star({randomStar(random, 9, 1, 2)});
  for (const auto& [domain, points] : {std::pair(convex, pointsInside(convex, 200, random)),
                                       {star, random.table(50, 2, -0.1, 0.1)}}) {
    EXPECT_LT(largestDifference(makeCoordinates(domain, kPositive)->evaluate(points),
                                makeCoordinates(domain)->evaluate(points)),
              1e-13);
  }
  // A convex mesh is handed to mean_value, so the rays that any other mesh gets are the witness.
  MethodOptions byRays = kPositive;
  byRays.tolerance = 1e-4;
  // On polygon faces mean_value is not that integral exactly, so the prism is made of triangles.
  const ClosedMesh column = prism(convex.polygons()[0], 0.5);
  for (const ClosedMesh& mesh :
       {randomBall(random, 1, 0), ClosedMesh(column.positions(), column.triangles())}) {
    const Table points = pointsInside(mesh, 6, random);
    Table expected(points.rows(), mesh.positions().size());
    weightsByRays(mesh, byRays).values(points.cells(), expected.cells());
    EXPECT_LT(largestDifference(makeCoordinates(mesh, kPositive)->evaluate(points), expected),
              1e-4);
  }
}

TEST(PositiveMeanValue, MatchesRaysInThePlane) {
  constexpr int kRays = 40'000;
  Random random(1);
  const Polygon polygon = spiral(2);
  const PolygonSet domain({polygon});
  const Table points = pointsInside(domain, 20, random);
  Table expected(points.rows(), polygon.size());
  for (size_t p = 0; p < points.rows(); ++p) {
    double sum = 0;
    for (int k = 0; k < kRays; ++k) {
      const Vec2 ray = {std::cos(kTurn * (k + 0.5) / kRays), std::sin(kTurn * (k + 0.5) / kRays)};
      EdgePoint first = {0, 0, HUGE_VAL};
      for (size_t i = 0; i < polygon.size(); ++i) {
        const Vec2 from = polygon[i] - Vec2{points(p, 0), points(p, 1)},
                   edge = polygon[(i + 1) % polygon.size()] - polygon[i];
        const EdgePoint hit = {i, cross(from, ray) / cross(ray, edge),
                               cross(from, edge) / cross(ray, edge)};
        if (hit.along >= 0 && hit.along <= 1 && hit.distance > 0 && hit.distance < first.distance)
          first = hit;
      }
      expected(p, first.edge) += (1 - first.along) / first.distance;
      expected(p, (first.edge + 1) % polygon.size()) += first.along / first.distance;
      sum += 1 / first.distance;
    }
    for (double& weight : expected.row(p)) weight /= sum;
  }
  EXPECT_LT(largestDifference(makeCoordinates(domain, kPositive)->evaluate(points), expected),
            1e-4);
}

TEST(PositiveMeanValue, RaysKeepTheirTolerance) {
  // In the kernel of a concave mesh, mean value coordinates are the exact answer. Points beside the
  // kernel see edges against far walls, and are held against many more rays.
  Random random(1);
  const ClosedMesh quads = prism(lShape(), 1), mesh(quads.positions(), quads.triangles());
  const Table inKernel = random.table(60, 3, 0, 1), anywhere = pointsInside(mesh, 60, random);
  const Table exact = makeCoordinates(mesh)->evaluate(inKernel),
              finest = makeCoordinates(mesh, kPositive)->evaluate(anywhere);
  for (const double tolerance : {1e-2, 1e-3, 0.0}) {
    MethodOptions options = kPositive;
    options.tolerance = tolerance;
    const auto coordinates = makeCoordinates(mesh, options);
    const double errors[] = {largestDifference(coordinates->evaluate(inKernel), exact),
                             largestDifference(coordinates->evaluate(anywhere), finest)};
    std::cout << "tolerance " << tolerance << ": " << errors[0] << " in the kernel, " << errors[1]
              << " anywhere\n";
    EXPECT_LT(std::max(errors[0], errors[1]), std::max(tolerance, 2e-4));
  }
  EXPECT_TRUE(contains(errorOf([&] { makeCoordinates(mesh, {"positive_mean_value"}); }),
                       "needs a ray caster"));
}

/// The largest gap between a point's weights and their mean over a sphere that almost touches the
/// boundary.
double meanValueGap(const Interpolant& coordinates, const Boundary& boundary,
                    const Table& centers) {
  const size_t count = boundary.dimension == 2 ? 512 : 200;
  double gap = 0;
  for (size_t c = 0; c < centers.rows(); ++c) {
    std::vector<VertexShare> shares;
    const double radius = 0.97 * boundary.nearest(centers.row(c), shares) / boundary.scale;
    Table points(count + 1, boundary.dimension), mean(1, count + 1);
    for (size_t i = 0; i <= count; ++i) {
      const double z = boundary.dimension == 2 ? 0 : (2 * double(i) + 1) / double(count) - 1;
      const double angle =
          kTurn * double(i) * (boundary.dimension == 2 ? 1 / double(count) : std::numbers::phi);
      const Vec3 direction = i < count ? Vec3{std::sqrt(1 - z * z) * std::cos(angle),
                                              std::sqrt(1 - z * z) * std::sin(angle), z}
                                       : Vec3{};
      for (size_t k = 0; k < boundary.dimension; ++k)
        points(i, k) = centers(c, k) + radius * direction[int(k)];
      mean(0, i) = i < count ? 1 / double(count) : -1;
    }
    gap = std::max(gap, largestDifference(product(mean, coordinates.evaluate(points)),
                                          Table(1, boundary.vertexCount)));
  }
  return gap;
}

TEST(Harmonic, HasTheMeanValueProperty) {
  Random random(1);
  const PolygonSet domain({comb(3)});
  const Table centers = pointsInside(domain, 20, random);
  EXPECT_LT(meanValueGap(*makeCoordinates(domain, kHarmonic), Boundary(domain), centers), 1e-4);
  EXPECT_GT(meanValueGap(*makeCoordinates(domain), Boundary(domain), centers), 1e-3);

  const ClosedMesh mesh = prism(lShape(), 1);
  const double gap = meanValueGap(*makeCoordinates(mesh, kHarmonic), Boundary(mesh),
                                  pointsInside(mesh, 15, random));
  std::cout << "gap in a mesh: " << gap << '\n';
  EXPECT_LT(gap, 1e-2);
}

TEST(Harmonic, MatchesFourierSeriesInASquare) {
  // The data are a hat over the middle of the bottom edge.
  const PolygonSet domain({{{0, 0}, {0.5, 0}, {1, 0}, {1, 1}, {0, 1}}});
  Table points = Random(1).table(200, 2, 0.001, 1), expected(points.rows(), 1);
  for (size_t i = 0; i < points.rows(); ++i) {
    const double x = points(i, 0), y = points(i, 1) = std::max(1e-3, std::pow(points(i, 1), 3));
    for (int n = 1; n < 6000; n += 2) {
      const double k = n * std::numbers::pi;
      expected(i, 0) += 8 / (k * k) * std::sin(k / 2) * std::sin(k * x) *
                        (std::exp(-k * y) - std::exp(k * (y - 2))) / (1 - std::exp(-2 * k));
    }
  }
  const double error = largestDifference(
      makeField(domain, Table::fromCells(1, {0, 1, 0, 0, 0}), kHarmonic)->evaluate(points),
      expected);
  std::cout << "error: " << error << '\n';
  EXPECT_LT(error, 1e-4);
}

TEST(Harmonic, MatchesFourierSeriesInACube) {
  // The data are 1 on the bottom and 0 elsewhere.
  CornerData data = {Table::fromCells(1, {0, 1})};
  for (size_t corner = 0; corner < 24; ++corner) data.rows.push_back(corner < 4 ? 1 : 0);
  Table points = Random(1).table(200, 3, 0.1, 0.9), expected(points.rows(), 1);
  for (size_t i = 0; i < points.rows(); ++i) {
    const double z = points(i, 2) -= 0.08;
    for (int m = 1; m < 160; m += 2) {
      for (int n = 1; n < 160; n += 2) {
        const double a = m * std::numbers::pi, b = n * std::numbers::pi, k = std::hypot(a, b);
        expected(i, 0) += 16 / (a * b) * std::sin(a * points(i, 0)) * std::sin(b * points(i, 1)) *
                          (std::exp(-k * z) - std::exp(k * (z - 2))) / (1 - std::exp(-2 * k));
      }
    }
  }
  const double error =
      largestDifference(makeField(unitCube(), {data}, kHarmonic)->evaluate(points), expected);
  std::cout << "error: " << error << '\n';
  EXPECT_LT(error, 1e-3);
}

TEST(Harmonic, StaysPositiveUnderTheSkinOfALargeCage) {
  Random random(1);
  const ClosedMesh mesh = ringMesh(44, 18);
  Table points(0, 3);
  for (int i = 0; i < 600; ++i) {
    const auto [a, b, c] = mesh.outwardPositions(random.below(mesh.triangles().size()));
    const Vec3 p = mix(mix(a, b, random.between(0.01, 0.99)), c, random.between(0.01, 0.99)) -
                   normalized(cross(b - a, c - a)) * (0.1 * std::pow(random.between(0.01, 1), 3));
    points.append({p.x, p.y, p.z});
  }
  const double least = std::ranges::min(makeCoordinates(mesh, kHarmonic)->evaluate(points).cells());
  std::cout << "least weight: " << least << '\n';
  EXPECT_GT(least, -1e-2);
}

TEST(CostGuard, RefusesBeforeItStartsAndNamesAMethodThatFits) {
  const ClosedMesh mesh = ringMesh(200, 100);
  EXPECT_TRUE(
      contains(errorOf([&] { makeCoordinates(mesh, kHarmonic); }),
               "on 40000 triangles, which is over the time limit of 5 minutes; mean_value fits"));
  MethodOptions options = {.method = "max_entropy", .expectedPoints = 1'000'000};
  EXPECT_THROW(makeCoordinates(mesh, options), CostError);
  options.timeLimit = 0;
  EXPECT_NO_THROW(makeCoordinates(mesh, options));
}

}  // namespace
}  // namespace cevian
