// Meshes of several parts, as artists make them.

#include <gtest/gtest.h>
#include "interp/fields/make_field.h"
#include "tests/support/domains.h"
#include "tests/support/files.h"
#include "tests/support/soup.h"

namespace cevian {
namespace {

constexpr SolidOptions kApart = {.shells = Shells::kSeparate};
constexpr Vec3 kRed = {1, 0, 0}, kGreen = {0, 1, 0}, kBlue = {0, 0, 1};

/// The colour at a point, or nothing if the point is not in the solid.
std::optional<Vec3> colorAt(const Soup& soup, Vec3 point, const SolidOptions& options = kApart) {
  const ClosedMesh solid = soup.solid(options);
  if (!isInside(solid, point)) return std::nullopt;
  const Table value = makeField(solid, {soup.data()})->evaluate(toTable(std::array{point}));
  return Vec3{value(0, 0), value(0, 1), value(0, 2)};
}

/// A part of one colour, with its own closed mesh as the judge of what lies in it.
struct PlainPart {
  explicit PlainPart(Soup own) : soup(std::move(own)), solid(soup.solid()) {}

  Soup soup;
  ClosedMesh solid;
};

/// Each new part is placed against a box among the earlier ones, in one of five ways.
std::vector<PlainPart> throwTogether(Random& random) {
  std::vector<Box3> boxes = {{{0, 0, 0}, random.within({{1, 1, 1}, {2, 2, 2}, false}), false}};
  std::vector<Soup> soups = {Soup().addBox(boxes[0].low, boxes[0].high)};
  for (size_t count = 1 + random.below(5); count > 0; --count) {
    const Box3 base = boxes[random.below(boxes.size())];
    const size_t way = random.below(7);
    double Vec3::*axis = std::array{&Vec3::x, &Vec3::y, &Vec3::z}[random.below(3)];
    Box3 box = base;
    if (way < 4) {
      // It is apart, a hair apart, flush with the whole face, or flush with a part of the face.
      if (way == 3) box = {mix(base.low, base.high, 0.2), mix(base.low, base.high, 0.9), false};
      box.low.*axis = base.high.*axis + (way == 0   ? 0.5
                                         : way == 1 ? std::pow(10, random.between(-7, -3))
                                                    : 0);
      box.high.*axis = box.low.*axis + random.between(0.3, 1.5);
    } else if (way == 4) {
      box = {mix(base.low, base.high, random.between(0.1, 0.3)),
             mix(base.low, base.high, random.between(0.6, 0.9)), false};
    } else {
      // It overlaps, at any angle.
      const Frame turn = Frame::around(random.direction());
      const Vec3 center = random.within(base);
      const double size = random.between(0.3, 0.8);
      soups.push_back(
          Soup().add(way == 5 ? randomBall(random, 1, 0.3) : ringMesh(7, 5)).move([&](Vec3 p) {
            return center + turn.fromLocal(p) * size;
          }));
      continue;
    }
    boxes.push_back(box);
    soups.push_back(Soup().addBox(box.low, box.high));
  }
  const Frame turn =
      random.below(2) == 0 ? Frame::around(random.direction()) : Frame::around({0, 0, 1});
  std::vector<PlainPart> parts;
  parts.reserve(soups.size());
  for (Soup& soup : soups) {
    soup.move([&](Vec3 p) { return turn.fromLocal(p); });
    parts.emplace_back(soup.paint(random.within({{0, 0, 0}, {1, 1, 1}, false})));
  }
  return parts;
}

TEST(Assembly, EveryInsidePointHasItsOwnersColour) {
  for (uint64_t seed = 0; seed < 300; ++seed) {
    Random random(seed);
    std::vector<PlainPart> parts = throwTogether(random);
    Soup all;
    Table points(0, 3), expected(0, 3);
    for (const PlainPart& part : parts) all.add(part.soup);
    std::ranges::sort(parts, {}, [](const PlainPart& part) { return volumeOf(part.solid); });
    for (const PlainPart& part : parts) {
      const Table own = pointsInside(part.solid, 25, random);
      for (size_t i = 0; i < own.rows(); ++i) {
        const Vec3 p = {own(i, 0), own(i, 1), own(i, 2)};
        const Vec3 color = std::ranges::find_if(parts, [&](const PlainPart& other) {
                             return isInside(other.solid, p);
                           })->soup.colors[0];
        points.append({p.x, p.y, p.z});
        expected.append({color.x, color.y, color.z});
      }
    }
    const ClosedMesh solid = all.solid({.shells = Shells::kSeparate, .nested = Nested::kSolid});
    EXPECT_EQ(solid.partCount(), parts.size()) << "seed " << seed;
    EXPECT_LT(largestDifference(
                  makeField(solid, {all.data()}, {.tolerance = 1e-3})->evaluate(points), expected),
              1e-3)
        << "seed " << seed;
  }
}

TEST(Assembly, APartHasTheFieldThatItWouldHaveAlone) {
  Random random(1);
  const Soup ring = Soup().add(ringMesh(9, 7)), both = Soup(ring).addCube({-0.1, -0.1, 0.41});
  const ClosedMesh alone = ring.solid(), whole = both.solid(kApart);
  const Table data = random.table(whole.positions().size(), 1, 0, 1),
              points = pointsInside(alone, 20, random);
  const Table own = Table::fromCells(
      1, {data.cells().begin(), data.cells().begin() + long(alone.positions().size())});
  const Table expected = makeField(alone, {own})->evaluate(points);
  EXPECT_LT(largestDifference(makeField(whole, {data})->evaluate(points), expected), 1e-12);
  EXPECT_LT(largestDifference(product(makeCoordinates(whole)->evaluate(points), data), expected),
            1e-10);
  EXPECT_EQ(largestDifference(makeField(ring.solid(kApart), {own})->evaluate(points), expected), 0);
  EXPECT_GT(largestDifference(makeField(both.solid(), {data})->evaluate(points), expected), 1e-3);
}

TEST(Assembly, OutsideTheFieldGoesOnFromTheNearestPart) {
  const Soup pair = Soup().addCube().paint(kRed).addCube({2, 0, 0}).paint(kBlue);
  EXPECT_EQ(largestDifference(makeField(pair.solid(kApart), {pair.data()})
                                  ->evaluate(Table::fromCells(3, {1.4, 0.5, 0.5, 1.6, 3, 0.5})),
                              toTable(std::array{kRed, kBlue})),
            0);
}

TEST(Assembly, AnInnerShellIsACavityOrAStone) {
  Soup fruit = Soup().addCube({}, 3).paint(kGreen).addCube({1, 1, 1}).paint(kRed);
  const auto core = [&](Nested nested) {
    return colorAt(fruit, {1.5, 1.4, 1.3}, {Shells::kSeparate, nested});
  };
  EXPECT_EQ(core(Nested::kCavity), std::nullopt);
  EXPECT_EQ(core(Nested::kSolid), kRed);
  EXPECT_EQ(core(Nested::kByWinding), kRed);
  fruit.turn(6, 1);
  EXPECT_EQ(core(Nested::kSolid), kRed);
  EXPECT_EQ(core(Nested::kByWinding), std::nullopt);
}

TEST(Assembly, SeamsThatQuantizationOpenedAreClosed) {
  Random random(2);
  const Soup ring = Soup().add(ringMesh(9, 7));
  const Soup cracked = Soup(ring).move([&](Vec3 p) { return p + random.direction() * 2e-4; });
  const Repairs repairs = cracked.solid().repairs();
  EXPECT_EQ(repairs.holes + repairs.fillings + repairs.innerFaces + repairs.sheetFaces, 0);
  EXPECT_NEAR(volumeOf(cracked.solid()), volumeOf(ring.solid()), 1e-2);
  EXPECT_TRUE(contains(errorOf([&] { cracked.solid({.weld = 1e-6}); }), "not closed"));
}

TEST(Assembly, WeldingSparesAWallThatIsThinnerThanACrack) {
  const ClosedMesh plate = Soup().addBox({}, {1, 1, 1e-5}).solid();
  EXPECT_NEAR(volumeOf(plate), 1e-5, 1e-15);
  // Here the two borders of the missing side are closer than the width of the weld.
  EXPECT_NEAR(volumeOf(Soup().addBox({}, {1, 1, 1e-4}).erase(2).solid()), 1e-4, 1e-14);
}

TEST(Assembly, ARimBetweenTwoBunsIsFilled) {
  Soup burger = Soup().addBox({0.2, 0.2, 1}, {2.8, 2.8, 1.3}).erase(0, 2).paint(kRed);
  burger.addBox({}, {3, 3, 1}).addBox({0, 0, 1.3}, {3, 3, 2}).paint(kGreen);
  EXPECT_EQ(colorAt(burger, {1.4, 1.6, 1.2}), kRed);
  EXPECT_EQ(colorAt(burger, {1.4, 1.6, 0.9}), kGreen);
  EXPECT_EQ(colorAt(burger, {0.1, 1.6, 1.2}), std::nullopt);
}

TEST(Assembly, ADiscInABowlIsSoupAndAnEmptyBowlStaysEmpty) {
  Soup bowl = Soup().addBox({}, {3, 3, 2}).erase(1);
  bowl.add(Soup().addBox({0.2, 0.2, 0.2}, {2.8, 2.8, 2}).erase(1).turn(0, 1));
  const std::array<Vec3, 4> outer = {{{0, 0, 2}, {3, 0, 2}, {3, 3, 2}, {0, 3, 2}}},
                            inner = {{{0.2, 0.2, 2}, {2.8, 0.2, 2}, {2.8, 2.8, 2}, {0.2, 2.8, 2}}};
  for (int i = 0; i < 4; ++i)
    bowl.faces.push_back({outer[i], outer[(i + 1) % 4], inner[(i + 1) % 4], inner[i]});
  bowl.colors.assign(bowl.faces.size(), kBlue);
  EXPECT_EQ(colorAt(bowl, {1.4, 1.6, 1}), std::nullopt);
  // The disc reaches into the wall, just meets it, or stops a little short of it.
  for (const double low : {0.1, 0.2, 0.21}) {
    Soup soup = bowl;
    const double high = 3 - low;
    soup.faces.push_back({{low, low, 1.5}, {high, low, 1.5}, {high, high, 1.5}, {low, high, 1.5}});
    soup.paint(kRed);
    EXPECT_EQ(colorAt(soup, {1.4, 1.6, 0.3}), kRed) << low;
    EXPECT_EQ(colorAt(soup, {0.15, 1.6, 1}), kBlue) << low;
    EXPECT_EQ(colorAt(soup, {1.4, 1.6, 1.7}), std::nullopt) << low;
  }
}

TEST(Assembly, AFloorIsSolidDownToABottomThatHangsOnItsFrame) {
  Soup crate = Soup().add(prism({{0, 0}, {3, 0}, {3, 3}, {0, 3}}, 2)).erase(0, 2);
  crate.add(Soup().addBox({1, 1, 0}, {2, 2, 2}).erase(0, 2).turn(0, 1));
  const std::array<Vec2, 4> outer = {{{0, 0}, {3, 0}, {3, 3}, {0, 3}}},
                            inner = {{{1, 1}, {2, 1}, {2, 2}, {1, 2}}};
  for (const double z : {0, 2}) {
    const auto at = [&](Vec2 p) { return Vec3{p.x, p.y, z}; };
    for (int i = 0; i < 4; ++i)
      crate.faces.push_back(
          {at(outer[i]), at(outer[(i + 1) % 4]), at(inner[(i + 1) % 4]), at(inner[i])});
  }
  crate.faces.push_back({{1, 1, 0}, {1, 2, 0}, {1.5, 2, 0}, {2, 2, 0}, {2, 1, 0}});
  crate.paint(kBlue).faces.push_back({{1, 1, 0.3}, {2, 1, 0.3}, {2, 2, 0.3}, {1, 2, 0.3}});
  EXPECT_EQ(colorAt(crate.paint(kRed), {1.4, 1.7, 0.1}), kRed);
  EXPECT_EQ(colorAt(crate, {1.4, 1.7, 1}), std::nullopt);
}

TEST(Assembly, AFenceOnAFloorEnclosesNothing) {
  Soup yard = Soup().addBox({0.2, 0.2, 1}, {2.8, 2.8, 1.3}).erase(0, 2).addBox({}, {3, 3, 1});
  EXPECT_EQ(colorAt(yard.paint(kRed), {1.4, 1.6, 1.2}), std::nullopt);
}

TEST(Assembly, TheOutwardSideOfATwoSidedMeshGivesTheData) {
  const Soup cube = Soup().addCube();
  for (const int diagonal : {0, 1}) {
    Soup front, back;
    for (const std::vector<Vec3>& quad : cube.faces) {
      const auto at = [&](int i) { return quad[(i + diagonal) % 4]; };
      front.faces.insert(front.faces.end(),
                         {{quad[0], quad[1], quad[2]}, {quad[0], quad[2], quad[3]}});
      back.faces.insert(back.faces.end(), {{at(0), at(2), at(1)}, {at(0), at(3), at(2)}});
    }
    front.paint(kRed);
    back.paint(kBlue);
    for (const SolidOptions& options : {kApart, SolidOptions{}}) {
      EXPECT_EQ(colorAt(Soup(front).add(back), {0.3, 0.4, 0.6}, options), kRed);
      EXPECT_EQ(colorAt(Soup(back).add(front), {0.3, 0.4, 0.6}, options), kRed);
    }
  }
}

}  // namespace

}  // namespace cevian
