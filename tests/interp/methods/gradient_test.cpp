#include <gtest/gtest.h>

#include <algorithm>

#include "interp/curves/domain_field.h"
#include "interp/fields/make_field.h"
#include "interp/geometry/polygon_set.h"
#include "interp/geometry/solid/boundary.h"
#include "tests/support/domains.h"
#include "tests/support/files.h"

namespace cevian {
namespace {

/// Of the fourth order, since gradients change quickly near the boundary.
Table centralDifferences(const std::function<Table(const Table&)>& function, const Table& points) {
  constexpr double kStep = 2e-6;
  const size_t dimension = points.columns();
  Table result(points.rows(), function(points).columns() * dimension);
  for (size_t axis = 0; axis < dimension; ++axis) {
    for (const auto& [steps, factor] : {std::pair(-2, 1), {-1, -8}, {1, 8}, {2, -1}}) {
      Table moved = points;
      for (size_t i = 0; i < points.rows(); ++i) moved(i, axis) += steps * kStep;
      const Table values = function(moved);
      for (size_t cell = 0; cell < values.cells().size(); ++cell) {
        result.cells()[cell * dimension + axis] += factor * values.cells()[cell] / (12 * kStep);
      }
    }
  }
  return result;
}

double gradientError(const Interpolant& field, const Table& points) {
  return largestDifference(
      field.gradients(points),
      centralDifferences([&](const Table& at) { return field.evaluate(at); }, points));
}

TEST(Gradients, InThePlane) {
  Random random(1);
  const PolygonSet domain({lShape(), {{0.3, 0.3}, {0.7, 0.4}, {0.4, 0.8}}});
  Table points = pointsInside(domain, 200, random);
  points.append({0.85, 1});  // On the line through an edge.
  const Table values = random.table(domain.vertexCount(), 3, 100, 101);
  onEverySimdTarget([&] {
    for (const std::string method : {"mean_value", "max_entropy", "max_entropy_2",
                                     "max_entropy_uniform", "max_entropy_gaussian"}) {
      SCOPED_TRACE(method);
      EXPECT_LT(gradientError(*makeCoordinates(domain, {method}), points), 1e-6);
      EXPECT_LT(gradientError(*makeField(domain, values, {method}), points), 1e-6);
    }
    EXPECT_LT(gradientError(*makeCoordinates(domain), random.table(50, 2, 2.1, 4)), 1e-6);
  });
}

TEST(Gradients, InMeshes) {
  Random random(1);
  const ClosedMesh flat = prism(lShape(), 1);
  int index = 0;
  for (const ClosedMesh& mesh : {flat, ClosedMesh(flat.positions(), flat.triangles()),
                                 bent(flat, 0.1, random), randomBall(random, 2, 0.4)}) {
    Table points = pointsInside(mesh, 100, random);
    if (index < 2) {
      // In the planes of faces.
      points.append({0.4, 1, 0.3});
      points.append({1, 0.6, 0.5});
    }
    const CornerData seams = {random.table(2 * mesh.positions().size(), 2, 0, 1), [&] {
                                std::vector<uint32_t> rows = mesh.faces().cornerVertices();
                                for (uint32_t& row : rows) row = 2 * row + random.below(2);
                                return rows;
                              }()};
    for (const std::string method : {"mean_value", "max_entropy", "max_entropy_gaussian"}) {
      SCOPED_TRACE(method + " in mesh " + std::to_string(index));
      onEverySimdTarget(
          [&] { EXPECT_LT(gradientError(*makeCoordinates(mesh, {method}), points), 1e-6); });
      EXPECT_LT(gradientError(*makeField(mesh, {seams}, {method}), points), 1e-6);
    }
    ++index;
  }
  const Table outside = Table::fromCells(3, {3, 0, 0, 1, 1, 2, 2.5, 1, 1, -4, 9, 0.5});
  EXPECT_LT(gradientError(*makeCoordinates(flat), outside), 1e-6);
}

TEST(Gradients, LinearDataHaveTheirSlopeUpToTheBoundary) {
  const ClosedMesh mesh = prism(lShape(), 1);
  for (const std::string method : {"mean_value", "max_entropy"}) {
    for (const double depth : {1e-4, 1e-7, 1e-12, 0.0}) {
      SCOPED_TRACE(testing::Message() << method << " at " << depth);
      const Table inSpace = Table::fromCells(3, {0.3, 0.6, depth, 1.4, 1 - depth, 0.2}),
                  inPlane = Table::fromCells(2, {0.3, depth});
      for (const ClosedMesh& domain : {mesh, ClosedMesh(mesh.positions(), mesh.triangles())}) {
        EXPECT_LT(largestDifference(
                      makeField(domain, {toTable(mesh.positions())}, {method})->gradients(inSpace),
                      Table::fromCells(9, {1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 0, 0, 0, 1, 0, 0, 0, 1})),
                  1e-6);
      }
      EXPECT_LT(
          largestDifference(
              makeField(PolygonSet({lShape()}), toTable(lShape()), {method})->gradients(inPlane),
              Table::fromCells(4, {1, 0, 0, 1})),
          1e-6);
    }
  }
}

TEST(Gradients, OfTheTreeAreWithinTheToleranceOverTheDistance) {
  Random random(1);
  for (const ClosedMesh& mesh :
       {randomBall(random, 4, 0.1), bent(quadRing(50, 16), 0.02, random)}) {
    const Table points = pointsInside(mesh, 300, random);
    const CornerData data = {random.table(mesh.positions().size(), 2, 0, 1)};
    const Table exact = makeField(mesh, {data})->gradients(points);
    const Boundary boundary(mesh);
    for (const double tolerance : {1e-2, 1e-5}) {
      const Table rough = makeField(mesh, {data}, {.tolerance = tolerance})->gradients(points);
      EXPECT_FALSE(rough == exact);
      std::vector<VertexShare> shares;
      for (size_t i = 0; i < points.rows(); ++i) {
        const double distance = boundary.nearest(points.row(i), shares) / boundary.scale;
        for (size_t c = 0; c < 6; ++c) ASSERT_NEAR(rough(i, c), exact(i, c), tolerance / distance);
      }
    }
  }
}

TEST(Gradients, OfCurves) {
  const DataCurve ellipse = {
      [](double t) {
        return Vec2{3 * std::cos(2 * M_PI * t), 2 * std::sin(2 * M_PI * t)};
      },
      [](const CurvePoint& p, std::span<double> out) { out[0] = 5 + p.position.x * p.normal.y; }};
  EXPECT_LT(gradientError(LimitField(CurveSet({ellipse}, 1)), Random(1).table(50, 2, -1.6, 1.6)),
            1e-6);
}

TEST(Gradients, AreRefusedWhereThereAreNone) {
  const auto coordinates = makeCoordinates(PolygonSet({lShape()}), {"positive_mean_value"});
  EXPECT_THROW(coordinates->gradients(Table::fromCells(2, {0.5, 0.5})), MethodError);
}

}  // namespace
}  // namespace cevian
