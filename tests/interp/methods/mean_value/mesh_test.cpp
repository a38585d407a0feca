#include "interp/fields/make_field.h"
#include "interp/geometry/domain_error.h"
#include "interp/methods/summation/mesh/triangle.h"
#include "tests/support/domains.h"
#include "tests/support/files.h"

namespace cevian {
namespace {

/// A bumpy ball or a ring, with points inside and outside.
class MeshProperty : public testing::TestWithParam<int> {
 protected:
  Table weightsAt(const Table& at) const { return makeCoordinates(mesh)->evaluate(at); }

  Random random{uint64_t(GetParam())};
  ClosedMesh mesh = GetParam() % 3 == 0 ? ringMesh(6 + GetParam(), 5) : randomBall(random, 2, 0.7);
  Table points = random.table(101, 3, -1.8, 1.8);
};

TEST_P(MeshProperty, WeightsSumToOne) {
  const Table ones = Random(0).table(mesh.positions().size(), 1, 1, 1);
  EXPECT_LT(
      largestDifference(product(weightsAt(points), ones), Random(0).table(points.rows(), 1, 1, 1)),
      1e-12);
}

TEST_P(MeshProperty, LinearPrecision) {
  EXPECT_LT(largestDifference(product(weightsAt(points), toTable(mesh.positions())), points),
            1e-10);
}

TEST_P(MeshProperty, LagrangeProperty) {
  const Table values = random.table(mesh.positions().size(), 2, -1, 1);
  EXPECT_LT(largestDifference(product(weightsAt(toTable(mesh.positions())), values), values),
            1e-15);
}

TEST_P(MeshProperty, LinearOnFacesAndEdges) {
  std::vector<Vec3> onSurface;
  Table expected(mesh.triangles().size(), mesh.positions().size());
  for (const auto& [a, b, c] : mesh.triangles()) {
    const size_t row = onSurface.size();
    const double u = random.between(0, 1), v = row % 2 == 0 ? 0 : random.between(0, 1 - u);
    onSurface.push_back(mesh.positions()[a] * (1 - u - v) + mesh.positions()[b] * u +
                        mesh.positions()[c] * v);
    expected(row, a) = 1 - u - v;
    expected(row, b) = u;
    expected(row, c) = v;
  }
  EXPECT_LT(largestDifference(weightsAt(toTable(onSurface)), expected), 1e-11);
}

TEST_P(MeshProperty, SimilarityInvariance) {
  const Frame frame = Frame::around(random.direction());
  const auto mirrorTurnAndMove = [&](Vec3 p) {
    return frame.fromLocal(p) * -37.0 + Vec3{5, -80, 2};
  };
  std::vector<Vec3> positions, moved;
  for (const Vec3& p : mesh.positions()) positions.push_back(mirrorTurnAndMove(p));
  for (size_t i = 0; i < points.rows(); ++i)
    moved.push_back(mirrorTurnAndMove({points(i, 0), points(i, 1), points(i, 2)}));
  EXPECT_LT(largestDifference(
                makeCoordinates(ClosedMesh(positions, mesh.triangles()))->evaluate(toTable(moved)),
                weightsAt(points)),
            1e-10);
}

TEST_P(MeshProperty, PositiveInTheKernel) {
  mesh = randomBall(random, 2, 0.5);
  const Table weights = weightsAt(random.table(50, 3, -0.05, 0.05));
  EXPECT_GT(std::ranges::min(weights.cells()), 0);
}

TEST_P(MeshProperty, WindingDoesNotMatter) {
  std::vector<IndexTriangle> triangles = mesh.triangles();
  for (IndexTriangle& triangle : triangles) {
    if (random.below(2) == 0) std::swap(triangle[0], triangle[1]);
  }
  EXPECT_LT(
      largestDifference(makeCoordinates(ClosedMesh(mesh.positions(), triangles))->evaluate(points),
                        weightsAt(points)),
      1e-10);
}

TEST_P(MeshProperty, FieldIsTheWeightedSum) {
  const Table values = random.table(mesh.positions().size(), GetParam(), -1, 1);
  EXPECT_LT(largestDifference(makeField(mesh, {values})->evaluate(points),
                              product(weightsAt(points), values)),
            1e-11);
}

INSTANTIATE_TEST_SUITE_P(Seeds, MeshProperty, testing::Range(1, 10));

TEST(MeshField, CornerDataKeepTheirSeams) {
  Random random(1);
  const ClosedMesh octahedron = randomBall(random, 0, 0);
  CornerData data = {Table::fromCells(1, {0, 1})};
  for (size_t corner = 0; corner < 24; ++corner) data.rows.push_back(corner < 12 ? 1 : 0);
  const Table values = makeField(octahedron, {data})
                           ->evaluate(toTable(std::vector<Vec3>{
                               {0.5, 0.499, 0.001}, {0.5, 0.499, -0.001}, {0.2, 0.1, 0}}));
  EXPECT_LT(largestDifference(values, Table::fromCells(1, {1, 0, 0.5})), 1e-12);
}

TEST(MeshField, AShellWithinAShellIsACavity) {
  Random random(1);
  const ClosedMesh ball = randomBall(random, 4, 0);
  std::vector<Vec3> positions = ball.positions();
  std::vector<IndexTriangle> triangles = ball.triangles();
  const auto count = uint32_t(positions.size());
  Table values(2 * size_t{count}, 1);
  for (const Vec3& p : ball.positions()) {
    values(positions.size(), 0) = 1;
    positions.push_back(p * 0.5);
  }
  for (const auto& [a, b, c] : ball.triangles())
    triangles.push_back({a + count, b + count, c + count});
  // The kernel's integral over a sphere of radius R, from a distance r, is 2π/r times this.
  const auto flux = [](double radius, double r) {
    return radius * r / (radius * radius - r * r) +
           std::log(std::abs((radius + r) / (radius - r))) / 2;
  };
  const double inner = -flux(0.5, 0.7), outer = flux(1, 0.7);
  const Table value = makeField(ClosedMesh(positions, triangles), {values})
                          ->evaluate(Table::fromCells(3, {0.7, 0, 0}));
  EXPECT_NEAR(value(0, 0), inner / (inner + outer), 5e-3);
}

TEST(Mesh3d, ATrianglesWeightsAreContinuousOverItsCorners) {
  const Triangle triangle = triangleWithArea({Vec3{0, 0, 0}, {1, 0, 0}, {0.3, 0.8, 0}}).value();
  for (const double height : {1e-7, 0.5, -3.0}) {
    for (const Vec3 corner : triangle.corners) {
      const Vec3 above = corner + Vec3{0, 0, height};
      const auto exactly = carefulWeights(triangle, above),
                 beside = carefulWeights(triangle, above + Vec3{1e-3, 1e-3, 0} * height);
      for (int i = 0; i < 3; ++i) EXPECT_NEAR(exactly[i] / beside[i], 1, 0.01) << height;
    }
  }
}

TEST(CarefulWeights, AreFiniteOnANeedleThatIsAsThinAsRounding) {
  Random random(1);
  const Box3 cube = {{0, 0, 0}, {1, 1, 1}, false};
  int needles = 0;
  for (int i = 0; i < 5000; ++i) {
    const Vec3 a = random.within(cube), b = a + random.within(cube) * 0.01;
    const std::optional<Triangle> needle =
        triangleWithArea({a, b, mix(a, b, random.between(0, 1))});
    if (!needle) continue;
    ++needles;
    for (const double weight : carefulWeights(*needle, mix(a, b, random.between(0, 1))))
      ASSERT_TRUE(std::isfinite(weight)) << i;
  }
  EXPECT_GT(needles, 100);
}

}  // namespace
}  // namespace cevian
