#include "interp/applications/cage.h"
#include <gtest/gtest.h>
#include "interp/fields/make_field.h"
#include "tests/support/domains.h"
#include "tests/support/numbers.h"

namespace cevian {
namespace {

Vec3 skewed(Vec3 p) {
  return {2 * p.x + 0.3 * p.z + 1, p.y - 0.5 * p.x, 0.7 * p.z + 0.2 * p.y - 4};
}

TEST(Cage, AnAffinePoseIsThatMapByEachMethod) {
  Random random(3);
  const ClosedMesh convex = prism({{0, 0}, {3, -1}, {5, 1}, {4, 4}, {0.5, 3}}, 2),
                   concave = prism(lShape(), 1);
  for (const std::string& method : methodNames()) {
    if (method == "harmonic" || method == "discrete_harmonic" || method == "max_entropy_2")
      continue;
    const ClosedMesh& cage =
        method == "wachspress" || method == "positive_mean_value" ? convex : concave;
    const Table inside = pointsInside(cage, 60, random);
    std::vector<Vec3> points(inside.rows()), posed = cage.positions(), expected(inside.rows());
    for (size_t i = 0; i < points.size(); ++i)
      points[i] = {inside(i, 0), inside(i, 1), inside(i, 2)};
    std::ranges::transform(posed, posed.begin(), skewed);
    std::ranges::transform(points, expected.begin(), skewed);
    const auto coordinates = makeCoordinates(cage, {.method = method});
    const std::vector<Vec3> moved = deformByCage(*coordinates, points, cage.positions(), posed);
    EXPECT_LT(largestDifference(toTable(moved), toTable(expected)), 1e-9) << method;
    const Table weights = bindToCage(*coordinates, points);
    EXPECT_EQ(applyPose(weights, points, cage.positions(), posed), moved) << method;
    EXPECT_EQ(applyPose(weights, points, cage.positions(), cage.positions()), points) << method;
  }
}

TEST(Cage, NormalsTurnWithTheirTriangle) {
  const auto turned = [](Vec3 p) { return Vec3{p.y, p.z, p.x}; };
  const std::array<Vec3, 3> before = {{{1, 0, 0}, {0, 2, 0}, {0, 0, 1}}};
  const Vec3 tilted = normalized(Vec3{1, 1, 2});
  EXPECT_LT(
      length(carryNormal(tilted, before,
                         {turned(before[0]) * 3, turned(before[1]) * 3, turned(before[2]) * 3}) -
             turned(tilted)),
      1e-14);
  const std::array<Vec3, 3> after = {skewed(before[0]), skewed(before[1]), skewed(before[2])};
  const Vec3 own = carryNormal(normalized(Vec3{2, 1, 2}), before, after);
  EXPECT_LT(length(own - normalized(cross(after[1] - after[0], after[2] - after[0]))), 1e-14);
}

}  // namespace
}  // namespace cevian
