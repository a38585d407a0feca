// Mean value coordinates in meshes of n-gons.
#include <gtest/gtest.h>

#include <algorithm>

#include "interp/fields/make_field.h"
#include "interp/geometry/polygon_set.h"
#include "tests/support/domains.h"
#include "tests/support/files.h"

namespace cevian {
namespace {

/// The same mesh, with each face starting elsewhere, and some running backwards.
ClosedMesh restarted(const ClosedMesh& mesh, Random& random) {
  std::vector<uint32_t> sizes, corners = mesh.faces().cornerVertices();
  for (size_t face = 0; face < mesh.faces().faceCount(); ++face) {
    const auto own = std::span(corners).subspan(mesh.faces().firstCorner(face),
                                                sizes.emplace_back(mesh.faces().cornerCount(face)));
    std::rotate(own.begin(), own.begin() + random.below(own.size()), own.end());
    if (random.below(3) == 0) std::ranges::reverse(own);
  }
  return {mesh.positions(), std::make_shared<PolygonFaces>(mesh.positions(), sizes, corners)};
}

void checkPrecisionAndStart(const ClosedMesh& mesh, Random& random) {
  Table points = pointsInside(mesh, 300, random);
  for (size_t t = 0; t < mesh.triangles().size(); ++t) {
    const auto [a, b, c] = mesh.outwardPositions(t);
    const Vec3 on = mix(mix(a, b, t % 5 == 0 ? 0 : random.between(0, 1)), c, random.between(0, 1));
    for (const Vec3 p : {a, on, on + random.direction() * 1e-7, on + random.direction() * 0.1})
      points.append({p.x, p.y, p.z});
  }
  const Table vertices = toTable(mesh.positions()), values = random.table(vertices.rows(), 2, 0, 1);
  const Table weights = makeCoordinates(mesh)->evaluate(points);
  const double errors[] = {
      largestDifference(product(weights, vertices), points),
      largestDifference(makeCoordinates(restarted(mesh, random))->evaluate(points), weights)};
  std::cout << "linear precision " << errors[0] << ", other starts " << errors[1] << '\n';
  EXPECT_LT(std::max(errors[0], errors[1]), 1e-9);
  EXPECT_LT(
      largestDifference(makeField(mesh, {values})->evaluate(points), product(weights, values)),
      1e-9);
  EXPECT_LT(largestDifference(makeField(mesh, {values})->evaluate(vertices), values), 1e-12);
}

TEST(PolygonMesh, LinearPrecisionFromAnyStartCorner) {
  Random random(1);
  onEverySimdTarget([&] { checkPrecisionAndStart(prism(comb(2), 1), random); });
  checkPrecisionAndStart(bent(prism(lShape(), 1), 0.2, random), random);
  checkPrecisionAndStart(bent(quadRing(9, 5), 0.08, random), random);
}

TEST(PolygonMesh, ABallOfBentPentagonsAndHexagons) {
  Random random(1);
  const ClosedMesh ball = loadSolid(projectPath("scenes/assets/ball.obj"));
  ASSERT_FALSE(ball.hasOnlyTriangles());
  checkPrecisionAndStart(bent(ball, 0.03 * ball.bounds().diagonal(), random), random);
}

TEST(PolygonMesh, AFlatFaceHasItsPlaneCoordinates) {
  Random random(1);
  for (const Polygon& polygon : {randomStar(random, 4, 1, 1), comb(3), spiral(2)}) {
    const PolygonSet face({polygon});
    const Table inPlane = pointsInside(face, 100, random),
                expected = makeCoordinates(face)->evaluate(inPlane);
    Table bottom(2 * polygon.size(), polygon.size());
    for (size_t i = 0; i < polygon.size(); ++i) bottom(i, i) = 1;
    // Rounding in a file bends a face a little, which must change little.
    for (const auto& [bend, height, error] :
         {std::tuple(0.0, 0.0, 1e-11), {0, 1e-10, 1e-7}, {1e-7, 1e-6, 1e-3}}) {
      Table points(0, 3);
      for (size_t i = 0; i < inPlane.rows(); ++i)
        points.append({inPlane(i, 0), inPlane(i, 1), height});
      const auto coordinates = makeCoordinates(bent(prism(polygon, 1), bend, random));
      EXPECT_LT(largestDifference(product(coordinates->evaluate(points), bottom), expected), error);
    }
  }
}

TEST(PolygonMesh, NoDiagonalShows) {
  const auto coordinates = makeCoordinates(prism({{0, 0}, {5, 0}, {5, 1}, {0, 1}}, 1));
  EXPECT_LT(largestDifference(coordinates->evaluate(Table::fromCells(3, {2.5, 0.5, 0.5})),
                              Random(0).table(1, 8, 0.125, 0.125)),
            1e-14);
}

TEST(PolygonMesh, PositiveInConvexPrisms) {
  Random random(1);
  for (const size_t sides : {4, 7, 60}) {
    for (const double height : {0.05, 1.0, 12.0}) {
      const ClosedMesh mesh = prism(randomStar(random, sides, 1, 1), height);
      EXPECT_GT(std::ranges::min(
                    makeCoordinates(mesh)->evaluate(pointsInside(mesh, 2000, random)).cells()),
                0);
    }
  }
}

TEST(PolygonMesh, TheTreeKeepsItsTolerance) {
  Random random(1);
  for (const ClosedMesh& mesh :
       {bent(quadRing(60, 20), 0.02, random), prism(randomStar(random, 150, 0.7, 1), 0.5)}) {
    const Table points = pointsInside(mesh, 3000, random);
    const CornerData data = {random.table(mesh.positions().size(), 2, 0, 1)};
    const Table exact = makeField(mesh, {data})->evaluate(points);
    for (const double tolerance : {1e-2, 1e-3, 1e-5}) {
      const double error = largestDifference(
          makeField(mesh, {data}, {.tolerance = tolerance})->evaluate(points), exact);
      EXPECT_LT(error, tolerance);
      EXPECT_GT(error, 0);
    }
  }
}

// The first two meshes are too small for the tree, so that all of their error is the faces'.
TEST(PolygonMesh, FacesInSinglePrecisionKeepTheToleranceUpToTheSurface) {
  Random random(2);
  for (const ClosedMesh& mesh : {prism(lShape(), 1), bent(prism(lShape(), 1), 0.1, random),
                                 prism(comb(6), 1e-3), bent(quadRing(12, 6), 0.05, random)}) {
    Table points(0, 3);
    while (points.rows() < 1500) {
      const auto [a, b, c] = mesh.outwardPositions(random.below(mesh.triangles().size()));
      const Vec3 on =
          mix(mix(a, b, std::pow(random.between(0, 1), 6)), c, std::pow(random.between(0, 1), 6));
      const double depth = points.rows() % 50 == 0 ? 0 : std::pow(10, random.between(-9, 0));
      const Vec3 point = on + random.direction() * depth;
      if (depth == 0 || isInside(mesh, point)) points.append({point.x, point.y, point.z});
    }
    for (const size_t channels : {1, 3}) {
      const CornerData data = {random.table(mesh.positions().size(), channels, 0, 1)};
      const Table exact = makeField(mesh, {data})->evaluate(points);
      onEverySimdTarget([&] {
        for (const double tolerance : {1e-2, 1e-3, 1e-4}) {
          const double error = largestDifference(
              makeField(mesh, {data}, {.tolerance = tolerance})->evaluate(points), exact);
          EXPECT_LT(error, tolerance / 2);
          EXPECT_GT(error, 1e-12);
        }
      });
    }
  }
}

}  // namespace
}  // namespace cevian
