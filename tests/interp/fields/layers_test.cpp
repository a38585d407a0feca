#include <gtest/gtest.h>

#include "interp/fields/make_field.h"
#include "tests/support/domains.h"
#include "tests/support/files.h"
#include "tests/support/soup.h"

namespace cevian {
namespace {

/// The interpolant is x, by linear precision.
std::unique_ptr<Interpolant> layersOverX(const ClosedMesh& solid, std::vector<LayerStop> stops,
                                         const MethodOptions& options = {}) {
  CornerData data = {Table(0, 1), solid.givenFaces().cornerVertices()};
  for (const Vec3 position : solid.positions()) data.values.append({position.x});
  return makeField(solid, {data}, options, {std::move(stops)});
}

/// In a convex solid, the depth is the least height under the planes of its faces.
double depthInConvex(const ClosedMesh& solid, Vec3 point) {
  double depth = HUGE_VAL;
  for (size_t t = 0; t < solid.triangles().size(); ++t) {
    const auto [a, b, c] = solid.outwardPositions(t);
    depth = std::min(depth, dot(a - point, normalized(cross(b - a, c - a))));
  }
  return depth;
}

double worstError(const Interpolant& field, const Table& points,
                  const std::function<double(Vec3)>& expected) {
  Table wanted(0, 1);
  for (size_t i = 0; i < points.rows(); ++i)
    wanted.append({expected({points(i, 0), points(i, 1), points(i, 2)})});
  return largestDifference(field.evaluate(points), wanted);
}

TEST(Layers, SitAtTheirDepthsInABallAndInABox) {
  Random random(1);
  const ClosedMesh ball = randomBall(random, 3, 0),
                   box = Soup().addBox({-1, -1.5, -2.5}, {1, 1.5, 2.5}).solid();
  for (const ClosedMesh* solid : {&ball, &box}) {
    const double greatest = depthInConvex(*solid, {});
    const std::vector<LayerStop> stops = {
        {0.1}, {0.3, false, {1}}, {0.3, false, {0.5}}, {0.6, true, {-1}}};
    const auto expected = [&](Vec3 p) {
      const double depth = depthInConvex(*solid, p);
      return depth < 0.1   ? p.x
             : depth < 0.3 ? mix(p.x, 1.0, (depth - 0.1) / 0.2)
                           : mix(0.5, -1.0, std::min(1.0, (depth - 0.3) / (0.6 * greatest - 0.3)));
    };
    const Table points = pointsInside(*solid, 3000, random);
    EXPECT_LT(worstError(*layersOverX(*solid, stops), points, expected), 2e-5);
    EXPECT_LT(worstError(*layersOverX(*solid, stops, {.tolerance = 1e-3}), points, expected), 2e-3);
    EXPECT_LT(worstError(*layersOverX(*solid, stops, {.tolerance = 1e-3, .cacheMegabytes = 20}),
                         points, expected),
              2e-3);
  }
}

TEST(Layers, FollowEachPartAndItsCavities) {
  const std::vector<LayerStop> stops = {{0, false, {0}}, {1, true, {1}}};
  const Table points = Table::fromCells(3, {3.25, 4, 4, 1, 4, 4, 2.5, 4, 4, 9, 4, 4});
  const Soup cubes = Soup().addCube({}, 8).addCube({3, 3, 3}, 2);
  const Table parts =
      layersOverX(cubes.solid({Shells::kSeparate, Nested::kSolid}), stops)->evaluate(points);
  EXPECT_LT(largestDifference(parts, Table::fromCells(1, {0.25, 0.25, 0.625, 9})), 1e-5);
  // The largest ball sits in a corner, and touches the cavity's corner.
  const double greatest = 3 * std::sqrt(3) / (1 + std::sqrt(3));
  const Table hollow = layersOverX(cubes.solid(), stops)->evaluate(points);
  EXPECT_LT(largestDifference(hollow, Table::fromCells(1, {3.25, 1 / greatest, 0.5 / greatest, 9})),
            1e-5);
}

TEST(Layers, CountTheCapOfAHoleAsSurface) {
  const auto field =
      layersOverX(Soup().addCube().erase(1).solid(), {{0, false, {0}}, {1, false, {1}}});
  EXPECT_NEAR(field->evaluate(Table::fromCells(3, {0.5, 0.5, 0.9}))(0, 0), 0.1, 1e-9);
}

TEST(Layers, RefuseStopsThatMakeNoSense) {
  const ClosedMesh cube = Soup().addCube().solid();
  EXPECT_TRUE(contains(errorOf([&] { layersOverX(cube, {{0.2}, {0.1}}); }), "in order"));
  EXPECT_TRUE(contains(errorOf([&] { layersOverX(cube, {{-1}}); }), "0 or more"));
  EXPECT_TRUE(contains(errorOf([&] { layersOverX(cube, {{1, false, {1, 2}}}); }), "channels"));
}

}  // namespace
}  // namespace cevian
