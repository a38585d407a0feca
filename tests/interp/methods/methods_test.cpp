// One suite over every method, which holds each to what it promises.
#include <gtest/gtest.h>

#include <algorithm>

#include "interp/fields/make_field.h"
#include "interp/geometry/polygon_set.h"
#include "tests/support/domains.h"
#include "tests/support/files.h"

namespace cevian {
namespace {

struct Promise {
  std::string method;
  bool takesConcave, takesMeshes, isPositive;
  bool interpolatesEverywhere;  ///< And not only on the convex hull.
  double planeError, spaceError;
};

const std::vector<Promise> kPromises = {
    {"bounded_mean_value", true, true, false, true, 1e-12, 1e-10},
    {"mean_value", true, true, false, true, 1e-12, 1e-10},
    {"wachspress", false, true, true, true, 1e-12, 1e-10},
    {"discrete_harmonic", false, false, false, true, 1e-12, 0},
    {"positive_mean_value", true, true, true, true, 1e-11, 1e-10},
    {"harmonic", true, true, true, true, 1e-4, 1e-2},
    {"max_entropy", true, true, true, true, 1e-11, 1e-10},
    {"max_entropy_2", true, false, true, true, 1e-11, 0},
    {"max_entropy_uniform", true, true, true, false, 1e-10, 1e-10},
    {"max_entropy_gaussian", true, true, true, false, 1e-10, 1e-10}};

std::ostream& operator<<(std::ostream& out, const Promise& promise) {
  return out << promise.method;
}

class EveryMethod : public testing::TestWithParam<Promise> {
 protected:
  MethodOptions options() const {
    return {.method = GetParam().method, .makeRayCaster = makePlainCaster, .warn = failOnWarning};
  }

  /// Partition of unity, linear precision and the sign.
  void checkWeights(const Table& weights, const Table& vertices, const Table& points,
                    double error) {
    const auto ones = [&](size_t rows) { return random.table(rows, 1, 1, 1); };
    EXPECT_LT(largestDifference(product(weights, ones(vertices.rows())), ones(points.rows())),
              std::min(error, 1e-8));
    EXPECT_LT(largestDifference(product(weights, vertices), points), std::min(error, 1e-6));
    if (GetParam().isPositive) {
      EXPECT_GE(std::ranges::min(weights.cells()), GetParam().method == "harmonic" ? -error : 0);
    }
  }

  void checkPolygons(const std::vector<Polygon>& polygons, bool isConvex) {
    const PolygonSet domain(polygons);
    const double error = GetParam().planeError;
    const auto coordinates = makeCoordinates(domain, options());
    Polygon vertices, onEdges, beside;
    Table expected(0, domain.vertexCount());
    for (size_t p = 0; p < polygons.size(); ++p) {
      const size_t first = vertices.size(), count = polygons[p].size();
      vertices.insert(vertices.end(), polygons[p].begin(), polygons[p].end());
      for (size_t i = 0; i < count; ++i) {
        const Vec2 a = polygons[p][i], b = polygons[p][(i + 1) % count];
        for (const double t : {0.0, random.between(0.001, 0.03), random.between(0.1, 0.9)}) {
          std::vector<double> row(domain.vertexCount());
          row[first + i] = 1 - t;
          row[first + (i + 1) % count] = t;
          expected.append(row);
          onEdges.push_back(mix(a, b, t));
          beside.push_back(onEdges.back() + Vec2{a.y - b.y, b.x - a.x} *
                                                (t > 0 ? 1e-11 * domain.orientation(p) : 0));
        }
      }
    }
    for (const Table& points : {pointsInside(domain, 500, random), toTable(beside)}) {
      checkWeights(coordinates->evaluate(points), toTable(vertices), points, error);
    }
    if (!isConvex && !GetParam().interpolatesEverywhere) return;
    EXPECT_LT(largestDifference(coordinates->evaluate(toTable(onEdges)), expected),
              std::min(100 * error, 1e-8));
    EXPECT_LT(largestDifference(coordinates->evaluate(toTable(beside)), expected),
              std::max(error, 1e-6));
  }

  void checkMesh(const ClosedMesh& mesh, bool isConvex) {
    const double error = GetParam().spaceError;
    MethodOptions loose = options();
    loose.tolerance = GetParam().method == "positive_mean_value" ? 1e-2 : 0;
    const auto coordinates = makeCoordinates(mesh, loose);
    const Table vertices = toTable(mesh.positions()), points = pointsInside(mesh, 200, random);
    checkWeights(coordinates->evaluate(points), vertices, points, error);
    if (!isConvex && !GetParam().interpolatesEverywhere) return;

    // On and just under each face, only its own corners count.
    std::vector<Vec3> onFaces, under;
    for (size_t t = 0; t < mesh.triangles().size(); ++t) {
      const auto [a, b, c] = mesh.outwardPositions(t);
      onFaces.push_back(mix(mix(a, b, random.between(0.05, 0.95)), c, random.between(0.05, 0.95)));
      under.push_back(onFaces.back() - normalized(cross(b - a, c - a)) * 1e-9);
    }
    for (const Table& places : {toTable(onFaces), toTable(under)}) {
      const Table weights = coordinates->evaluate(places);
      checkWeights(weights, vertices, places, std::max(error, 1e-8));
      for (size_t t = 0; t < places.rows(); ++t) {
        const size_t face = mesh.faces().faceOf(t);
        double own = 0;
        for (size_t i = mesh.faces().firstCorner(face); i < mesh.faces().firstCorner(face + 1);
             ++i) {
          own += weights(t, mesh.faces().cornerVertices()[i]);
        }
        EXPECT_NEAR(own, 1, std::max(error, 1e-5));
      }
    }
    const Table values = random.table(vertices.rows(), 2, -1, 1);
    EXPECT_LT(largestDifference(product(coordinates->evaluate(vertices), values), values), 1e-9);
  }

  Random random{7};
};

TEST(Methods, AllHaveTheirPromisesHere) {
  std::vector<std::string> names(kPromises.size());
  std::ranges::transform(kPromises, names.begin(), &Promise::method);
  EXPECT_EQ(names, methodNames());
}

TEST_P(EveryMethod, ConvexPolygons) {
  for (const size_t count : {3, 4, 9}) {
    Polygon polygon = randomStar(random, count, 1, 1);
    if (count == 4) std::ranges::reverse(polygon);
    checkPolygons({polygon}, true);
  }
}

TEST_P(EveryMethod, SpiralsCombsAndHoles) {
  if (!GetParam().takesConcave) {
    const std::string error = errorOf([&] { makeCoordinates(PolygonSet({lShape()}), options()); });
    EXPECT_TRUE(contains(error, "vertex 4 (1, 1)"));
    EXPECT_TRUE(contains(error, "use max_entropy or mean_value"));
    return;
  }
  checkPolygons({spiral(2)}, false);
  checkPolygons({comb(4)}, false);
  checkPolygons(
      {randomStar(random, 7, 2, 3), randomStar(random, 5, 1, 1.3), randomStar(random, 3, 0.4, 0.5)},
      false);
}

TEST_P(EveryMethod, SimilarityInvarianceAndFields) {
  const Polygon polygon = GetParam().takesConcave ? lShape() : randomStar(random, 6, 1, 1);
  const PolygonSet domain({polygon});
  const Table points = pointsInside(domain, 100, random), values = random.table(6, 3, 0, 1);
  const Table weights = makeCoordinates(domain, options())->evaluate(points);
  const double error = 10 * GetParam().planeError;
  EXPECT_LT(largestDifference(makeField(domain, values, options())->evaluate(points),
                              product(weights, values)),
            error);

  // The default β follows the bounding box, which a quarter turn keeps.
  const auto move = [](Vec2 p) { return Vec2{p.y + 3, p.x - 5} * 1e-7; };
  Polygon moved(polygon.size()), movedPoints;
  std::ranges::transform(polygon, moved.begin(), move);
  for (size_t i = 0; i < points.rows(); ++i)
    movedPoints.push_back(move({points(i, 0), points(i, 1)}));
  EXPECT_LT(
      largestDifference(
          makeCoordinates(PolygonSet({moved}), options())->evaluate(toTable(movedPoints)), weights),
      error);
}

TEST_P(EveryMethod, SurveyCoordinates) {
  const auto weightsFrom = [&](double origin) {
    Polygon base = GetParam().takesConcave ? lShape() : Polygon{{0, 0}, {2, 0}, {1, 1}, {0, 1}};
    for (Vec2& vertex : base) vertex += {origin, origin};
    MethodOptions loose = options();
    loose.tolerance = GetParam().method == "positive_mean_value" ? 1e-2 : 0;
    Table weights = makeCoordinates(PolygonSet({base}), loose)
                        ->evaluate(Table::fromCells(2, {origin + 0.75, origin + 0.875}));
    if (!GetParam().takesMeshes) return std::pair(weights, weights);
    return std::pair(weights,
                     makeCoordinates(prism(base, 1), loose)
                         ->evaluate(Table::fromCells(3, {origin + 0.75, origin + 0.875, 0.25})));
  };
  const auto near = weightsFrom(0), far = weightsFrom(1e7);
  EXPECT_LT(largestDifference(far.first, near.first), 1e-8);
  EXPECT_LT(largestDifference(far.second, near.second), 1e-7);
}

TEST_P(EveryMethod, SameBitsOnAnyThreads) {
  const PolygonSet domain({randomStar(random, 7, 1, 1)});
  const Table points = pointsInside(domain, 5000, random);
  Table one, many;
  onThreads(1, [&] { one = makeCoordinates(domain, options())->evaluate(points); });
  onThreads(4, [&] { many = makeCoordinates(domain, options())->evaluate(points); });
  EXPECT_TRUE(one == many);
}

TEST_P(EveryMethod, PointsOutsideAreReported) {
  if (GetParam().method == "mean_value" || GetParam().method == "bounded_mean_value") return;
  const PolygonSet square({{{0, 0}, {1, 0}, {1, 1}, {0, 1}}});
  const Table points = Table::fromCells(2, {0.25, -1e-6, 7, 1e6});
  const Table rows = makeCoordinates(square, options())->evaluate(points);
  EXPECT_TRUE(std::ranges::all_of(rows.cells(), [](double weight) { return std::isnan(weight); }));

  MethodOptions extended = options();
  int warnings = 0;
  extended.extendsOutside = true;
  extended.warn = [&](const std::string&) { ++warnings; };
  EXPECT_LT(largestDifference(makeCoordinates(square, extended)->evaluate(points),
                              Table::fromCells(4, {0.75, 0.25, 0, 0, 0, 0, 1, 0})),
            1e-12);
  EXPECT_EQ(warnings, 1);
}

TEST_P(EveryMethod, Meshes) {
  const ClosedMesh convex = prism(randomStar(random, 5, 1, 1), 1);
  if (!GetParam().takesMeshes) {
    EXPECT_TRUE(
        contains(errorOf([&] { makeCoordinates(convex, options()); }), "for polygons only"));
    return;
  }
  checkMesh(convex, true);
  if (GetParam().method != "harmonic") checkMesh(randomBall(random, 1, 0), true);
  if (GetParam().takesConcave) {
    checkMesh(prism(comb(2), 1), false);
  } else {
    EXPECT_TRUE(
        contains(errorOf([&] { makeCoordinates(prism(lShape(), 1), options()); }), "vertex"));
  }
}

TEST_P(EveryMethod, CornerDataKeepTheirSeams) {
  if (!GetParam().takesMeshes) return;
  const ClosedMesh cube = prism({{0, 0}, {1, 0}, {1, 1}, {0, 1}}, 1);
  CornerData data = {Table::fromCells(1, {0, 1})};
  for (size_t corner = 0; corner < 24; ++corner) data.rows.push_back(corner < 4 ? 1 : 0);
  const Table points = Table::fromCells(3, {0.3, 0.1, 1e-9, 0.3, 1e-9, 0.1, 0.5, 0.5, 0.5});
  EXPECT_LT(largestDifference(makeField(cube, {data}, options())->evaluate(points),
                              Table::fromCells(1, {1, 0, 1.0 / 6})),
            std::max(GetParam().spaceError, 1e-6));
}

INSTANTIATE_TEST_SUITE_P(Methods, EveryMethod, testing::ValuesIn(kPromises),
                         [](const auto& info) { return info.param.method; });

}  // namespace
}  // namespace cevian
