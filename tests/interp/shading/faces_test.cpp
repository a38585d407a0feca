#include <numeric>

#include "interp/fields/make_field.h"
#include "interp/geometry/polygon_faces.h"
#include "interp/geometry/polygon_set.h"
#include "tests/support/domains.h"
#include "tests/support/files.h"

namespace cevian {
namespace {

PolygonFaces oneFace(const std::vector<Vec3>& corners) {
  std::vector<uint32_t> vertices(corners.size());
  std::iota(vertices.begin(), vertices.end(), 0);
  return {corners, std::array{uint32_t(corners.size())}, vertices};
}

std::vector<Vec3> placed(const Polygon& polygon, const Frame& frame) {
  std::vector<Vec3> corners;
  for (const Vec2& p : polygon) corners.push_back(frame.fromLocal({p.x, p.y, 2}));
  return corners;
}

double triangleAreas(const Polygon& polygon) {
  const PolygonFaces faces = oneFace(placed(polygon, Frame::around({0, 0, 1})));
  EXPECT_EQ(faces.triangles().size(), polygon.size() - 2);
  double sum = 0;
  for (const auto& [a, b, c] : faces.triangles())
    sum += std::abs(cross(polygon[b] - polygon[a], polygon[c] - polygon[a])) / 2;
  return sum;
}

TEST(PolygonFaces, TrianglesCoverConcaveFacesExactly) {
  Random random(1);
  for (const size_t size : {4, 5, 9, 40, 300, 2000}) {
    const Polygon star = randomStar(random, size, 0.1, 1);
    EXPECT_NEAR(triangleAreas(star), signedArea(star), 1e-12) << size;
  }
  EXPECT_DOUBLE_EQ(triangleAreas({{0, 0}, {1, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 2}, {0, 1}}),
                   3);
  EXPECT_DOUBLE_EQ(
      triangleAreas(
          {{0, 0}, {3, 0}, {3, 3}, {0, 3}, {0, 0}, {1, 1}, {1, 2}, {2, 2}, {2, 1}, {1, 1}}),
      8);
}

TEST(PolygonFaces, AFlatFaceHasItsMeanValueCoordinatesInEveryTriangle) {
  Random random(2);
  for (size_t size = 3; size < 20; ++size) {
    const Polygon star = randomStar(random, size, 0.3, 1);
    const PolygonFaces faces = oneFace(placed(star, Frame::around(random.direction())));
    for (size_t t = 0; t < faces.triangles().size(); ++t) {
      const auto [a, b, c] = faces.triangles()[t];
      const double u = random.between(0, 1), v = random.between(0, 1 - u);
      const Vec2 point = star[a] * (1 - u - v) + star[b] * u + star[c] * v;
      Table weights(1, size);
      faces.cornerWeights(t, u, v, weights.cells());
      EXPECT_LT(largestDifference(
                    weights, makeCoordinates(PolygonSet({star}))->evaluate(toTable({&point, 1}))),
                1e-11);
    }
  }
}

TEST(PolygonFaces, ABentFaceIsLinearAlongItsEdges) {
  Random random(3);
  for (uint32_t size = 4; size < 30; ++size) {
    std::vector<Vec3> corners = placed(randomStar(random, size, 0.3, 1), Frame::around({0, 0, 1}));
    for (Vec3& corner : corners) corner.z = random.between(-1, 1);
    const PolygonFaces faces = oneFace(corners);
    size_t edges = 0;
    for (size_t t = 0; t < faces.triangles().size(); ++t) {
      const IndexTriangle& triangle = faces.triangles()[t];
      for (int side = 0; side < 3; ++side) {
        if ((triangle[side] + 1) % size != triangle[(side + 1) % 3]) continue;
        double barycentric[3] = {};
        Table weights(1, size), expected(1, size);
        expected(0, triangle[side]) = barycentric[side] = 0.3;
        expected(0, triangle[(side + 1) % 3]) = barycentric[(side + 1) % 3] = 0.7;
        faces.cornerWeights(t, barycentric[1], barycentric[2], weights.cells());
        EXPECT_LT(largestDifference(weights, expected), 1e-11);
        ++edges;
      }
    }
    EXPECT_EQ(edges, size);
  }
}

TEST(Faces, ThousandsOfConcaveCornersAreCoveredExactly) {
  Random random(12);
  for (const size_t count : {300, 5000}) {
    const Polygon star = randomStar(random, count, 0.5, 1);
    const ClosedMesh solid = prism(star, 1);
    const PolygonFaces& faces = solid.faces();
    const std::vector<Vec3>& p = solid.positions();
    double outline = 0, covered = 0;
    for (size_t i = 0; i < count; ++i) outline += cross(star[i], star[(i + 1) % count]);
    for (const auto& [a, b, c] : std::span(faces.triangles()).first(count - 2))
      covered += length(cross(p[b] - p[a], p[c] - p[a]));
    EXPECT_NEAR(covered, outline, 1e-12);
    std::vector<double> weights(count);
    faces.cornerWeights(count / 2, 0.3, 0.3, weights);
    const auto [a, b, c] = faces.triangles()[count / 2];
    Vec3 gap = p[a] * 0.4 + (p[b] + p[c]) * 0.3;
    for (size_t i = 0; i < count; ++i) gap += p[faces.verticesOf(0)[i]] * -weights[i];
    EXPECT_LT(length(gap), 1e-10);
  }
}

}  // namespace
}  // namespace cevian
