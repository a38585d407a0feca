#include "interp/fields/limits.h"

#include <gtest/gtest.h>

#include "interp/fields/description.h"
#include "interp/fields/make_field.h"
#include "interp/geometry/solid/closed_mesh.h"
#include "interp/geometry/solid/part_finder.h"
#include "interp/methods/summation/texture/pieces.h"
#include "tests/support/domains.h"
#include "tests/support/soup.h"

namespace cevian {
namespace {

MethodOptions boundedWithin(double tolerance) {
  return FieldDescription{.tolerance = tolerance}.methodOptions(kForFields, false);
}

/// A ring that is pressed into a figure of eight, whose two arms pass through each other.
ClosedMesh crossedRing(const ClosedMesh& ring, double lift) {
  return moved(ring, [lift](Vec3 p) {
    const double angle = std::atan2(p.y, p.x), radius = std::hypot(p.x, p.y) - 1;
    const Vec3 along = {-std::sin(angle), std::cos(2 * angle), 0};
    return Vec3{4 * std::cos(angle), 2 * std::sin(2 * angle), lift * std::sin(angle) + p.z} +
           normalized(cross(along, {0, 0, 1})) * radius;
  });
}

/// A corridor that runs across its own start, so that its floor and its ceiling overlap in one
/// plane.
ClosedMesh crossedCorridor() {
  const Polygon left = {{-2, 1}, {3, 1}, {3, 3}, {1, 3}, {1, -2}},
                right = {{-2, 0}, {4, 0}, {4, 4}, {0, 4}, {0, -2}};
  Soup soup;
  const auto at = [](Vec2 p, double z) { return Vec3{p.x, p.y, z}; };
  const auto addWall = [&](Vec2 a, Vec2 b) {
    soup.faces.push_back({at(a, 0), at(b, 0), at(b, 1), at(a, 1)});
  };
  for (size_t i = 1; i < left.size(); ++i) {
    addWall(left[i], left[i - 1]);
    addWall(right[i - 1], right[i]);
    for (const double z : {0, 1})
      soup.faces.push_back(
          {at(left[i - 1], z), at(right[i - 1], z), at(right[i], z), at(left[i], z)});
  }
  addWall(left.front(), right.front());
  addWall(right.back(), left.back());
  return soup.solid();
}

Table pointsIn(const ClosedMesh& mesh, size_t count, Random& random) {
  Table points(0, 3);
  while (points.rows() < count) {
    const Vec3 p = random.within(mesh.bounds());
    if (mesh.finder()->contains(p)) points.append({p.x, p.y, p.z});
  }
  return points;
}

/// By how much the values leave 0 to 1.
double excessOf(const Table& values) {
  const auto [least, most] = std::ranges::minmax(values.cells());
  return std::max({0.0, -least, most - 1});
}

/// A U whose arms nearly touch. One arm is 1, and the rest 0.
struct Horseshoe {
  ClosedMesh mesh =
      prism({{0, 0}, {2.05, 0}, {2.05, 5}, {1.05, 5}, {1.05, 1}, {1, 1}, {1, 5}, {0, 5}}, 1);
  FieldData data = {{Table(0, 1)}};
  Horseshoe() {
    for (const Vec3 p : mesh.positions())
      data.corners.values.append({double(p.x > 1.02 && p.y > 2)});
  }
};

TEST(BoundedMeanValue, StaysInRangeAndKeepsLinearDataInAnySolid) {
  Random random(1);
  std::vector<ClosedMesh> solids = {Horseshoe().mesh, prism(spiral(2), 1), crossedCorridor(),
                                    crossedRing(quadRing(24, 4), 0),
                                    crossedRing(ringMesh(160, 40), 0.1)};
  for (int i = 0; i < 6; ++i) {
    solids.push_back(crossedRing(ringMesh(20 + i, 5 + i), random.between(0, 0.3)));
    // Vertices that move by more than their spacing fold the surface through itself.
    solids.push_back(bent(randomBall(random, 2, 0.3), 0.25 + 0.05 * i, random));
  }
  double plainExcess = 0;
  for (const ClosedMesh& solid : solids) {
    SCOPED_TRACE(&solid - solids.data());
    const Table points = pointsIn(solid, solid.triangles().size() > 1000 ? 100 : 600, random);
    Table steps(0, 1);
    for (const Vec3 p : solid.positions()) steps.append({double(std::sin(2 * p.x + p.y) > 0)});
    plainExcess = std::max(plainExcess, excessOf(makeField(solid, {steps})->evaluate(points)));
    for (const double tolerance : {0.0, 1e-3}) {
      EXPECT_EQ(excessOf(makeField(solid, {steps}, boundedWithin(tolerance))->evaluate(points)), 0);
      const auto linear = makeField(solid, {toTable(solid.positions())}, boundedWithin(tolerance));
      EXPECT_LT(largestDifference(linear->evaluate(points), points),
                (tolerance + 1e-9) * solid.bounds().diagonal());
    }
  }
  EXPECT_GT(plainExcess, 1) << "the solids have to be hard ones";
}

TEST(BoundedMeanValue, IsTheMeanValueFieldWhereThatIsInRangeOrOutside) {
  const Horseshoe shoe;
  Random random(2);
  Table points(0, 3);
  for (int i = 0; i < 500; ++i)
    points.append({random.between(-0.5, 2.5), random.between(-1, 6), random.between(-0.2, 1.2)});
  const auto plain = makeField(shoe.mesh, shoe.data),
             bounded = makeField(shoe.mesh, shoe.data, boundedWithin(0));
  Table values = plain->evaluate(points), slopes = plain->gradients(points);
  size_t limited = 0;
  for (size_t i = 0; i < points.rows(); ++i) {
    if (!isInside(shoe.mesh, pointAt(points.cells(), i)) ||
        (values(i, 0) >= 0 && values(i, 0) <= 1))
      continue;
    values(i, 0) = std::clamp(values(i, 0), 0.0, 1.0);
    std::ranges::fill(slopes.row(i), 0.0);
    ++limited;
  }
  EXPECT_GT(limited, 20U);
  EXPECT_GT(excessOf(values), 0.1) << "outside";
  EXPECT_EQ(largestDifference(bounded->evaluate(points), values), 0);
  EXPECT_EQ(largestDifference(bounded->gradients(points), slopes), 0);
}

TEST(BoundedMeanValue, ACacheHoldsTheToleranceWhereTheLimitSetsIn) {
  const Horseshoe shoe;
  Random random(3);
  const Table points = pointsIn(shoe.mesh, 6000, random);
  MethodOptions cached = boundedWithin(1e-3);
  cached.cacheMegabytes = 100;
  EXPECT_LT(largestDifference(makeField(shoe.mesh, shoe.data, cached)->evaluate(points),
                              makeField(shoe.mesh, shoe.data, boundedWithin(0))->evaluate(points)),
            1e-3);
}

TEST(BoundedMeanValue, KeepsEachPartToItsOwnRangeAlsoWithTheShellsTogether) {
  for (const double gap : {0.05, -0.3}) {
    const Soup soup =
        Soup().addCube().paint({}).addCube({1 + gap, 0, 0}, 1.1).paint({100, 100, 100});
    const auto field = makeField(soup.solid(), {soup.data()}, boundedWithin(0));
    EXPECT_EQ(field->evaluate(Table::fromCells(3, {0.6, 0.5, 0.5, 1.5, 0.5, 0.5})),
              Table::fromCells(3, {0, 0, 0, 100, 100, 100}));
  }
}

TEST(BoundedMeanValue, BuriedPiecesGiveNoData) {
  // The corridor's union is a loop with two stubs. Its volume counts the crossing once.
  const ClosedMesh corridor = crossedCorridor();
  EXPECT_NEAR(volumeOf(corridor), 17, 1e-12);
  EXPECT_NEAR(volumeOf(outerSkinOf(corridor).value_or(corridor)), 16, 1e-12);
  EXPECT_FALSE(outerSkinOf(Horseshoe().mesh));
  EXPECT_FALSE(outerSkinOf(ringMesh(100, 50)));

  // Only vertices whose triangles are all buried have a 1.
  const ClosedMesh ring = crossedRing(ringMesh(160, 40), 0.1);
  Table values(ring.positions().size(), 1);
  std::ranges::fill(values.cells(), 1.0);
  for (size_t t = 0; t < ring.triangles().size(); ++t) {
    const TriangleCorners p = ring.outwardPositions(t);
    const Vec3 middle = (p[0] + p[1] + p[2]) / 3;
    if (std::ranges::all_of(
            p, [&](Vec3 corner) { return ring.finder()->buries(p, mix(corner, middle, 1e-3)); }))
      continue;
    for (const uint32_t vertex : ring.triangles()[t]) values(vertex, 0) = 0;
  }
  const Table line = Table::fromCells(3, {0, 0, 0, 0.2, 0.1, 0.1, -0.4, 0.3, 0});
  EXPECT_GT(largestDifference(makeField(ring, {values})->evaluate(line), Table(3, 1)), 0.1);
  EXPECT_LT(
      largestDifference(makeField(ring, {values}, boundedWithin(0))->evaluate(line), Table(3, 1)),
      1e-9);
}

TEST(BoundedMeanValue, ATexturesRangeIsWhatItsFacesShow) {
  // Texel x of the picture is x, and each face shows the texels from 2 to 5, or else all of them.
  const auto colors = std::make_shared<std::vector<float>>();
  for (int i = 0; i < 3 * 16; ++i)
    colors->push_back(float(i / 3));  // NOLINT(bugprone-integer-division)
  const ClosedMesh cube = Soup().addCube().solid();
  for (const double repeats : {0, 1000}) {
    TextureData data = {
        {{16, 1, {colors, colors->data()}}}, std::vector<TextureData::Face>(6, {0, {}}), {}};
    for (int face = 0; face < 6; ++face) {
      for (const Vec2 uv : {Vec2{2.5, 0}, {5.5, 0}, {5.5, 1}, {2.5, 1}})
        data.cornerUvs.push_back({uv.x / 16 * (1 + repeats), uv.y});
    }
    EXPECT_EQ(limitsOf(cube, TexturedSurface(cube, data).colorsOfParts).parts[0][1],
              (repeats > 0 ? Vec2{0, 15} : Vec2{2, 5}));
  }
}

}  // namespace
}  // namespace cevian
