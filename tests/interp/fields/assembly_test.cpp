// Meshes of several parts, as artists make them.

#include <gtest/gtest.h>
#include "interp/fields/make_field.h"
#include "interp/geometry/solid/part_finder.h"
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

/// The square from -1 to 1 in x and z, in `count` by `count` quads that face up at any height.
Soup panel(int count, const std::function<double(double, double)>& height) {
  const auto at = [&](int i, int k) {
    const double x = 2.0 * i / count - 1, z = 2.0 * k / count - 1;
    return Vec3{x, height(x, z), z};
  };
  Soup soup;
  for (int i = 0; i < count; ++i) {
    for (int k = 0; k < count; ++k)
      soup.faces.push_back({at(i, k), at(i, k + 1), at(i + 1, k + 1), at(i + 1, k)});
  }
  return soup;
}

double bulge(double x, double z) {
  return (1 - x * x) * (1 - z * z);
}

/// The box without its face on that side.
Soup openBox(Vec3 low, Vec3 high, Vec3 side) {
  Soup box = Soup().addBox(low, high);
  std::erase_if(box.faces, [&](auto& face) {
    return dot(scaledNormal({face[0], face[1], face[2]}), side) > 0;
  });
  return box;
}

TEST(Assembly, PanelsWithOpenSeamsAreOneSolid) {
  // The halves of a cushion need not have the same mesh, and their rims may have many corners.
  for (const auto& [upper, lower] : {std::pair(5, 5), std::pair(4, 9), std::pair(40, 30)}) {
    Soup cushion = panel(upper, [](double x, double z) { return 0.03 + 0.2 * bulge(x, z); });
    cushion.add(
        panel(lower, [](double x, double z) { return -0.03 - 0.2 * bulge(x, z); }).turn(0, 1));
    const ClosedMesh solid = cushion.solid(kApart);
    EXPECT_EQ(solid.partCount(), 1);
    EXPECT_TRUE(isInside(solid, {0.1, 0, 0.2}));
    // The gap, and the trapezoid rule under each half.
    const auto under = [](double count) {
      return 0.2 * std::pow(4 * (1 - 1 / (count * count)) / 3, 2);
    };
    EXPECT_NEAR(volumeOf(solid), 4 * 0.06 + under(upper) + under(lower), 0.03) << upper;
  }
  Soup crate = Soup().addCube();
  for (std::vector<Vec3>& face : crate.faces) {
    const Vec3 middle = (face[0] + face[2]) / 2;
    for (Vec3& corner : face) corner = mix(corner, middle, 0.03);
  }
  EXPECT_NEAR(volumeOf(crate.solid(kApart)), 1, 0.01);
}

TEST(Assembly, AFurnishedRoomIsAir) {
  for (const Vec3 window : {Vec3{1, 0, 0}, Vec3{0, 0, -1}, Vec3{0, 1, 0}}) {
    const Soup walls = openBox({}, {3, 3, 3}, window).paint(kBlue);
    EXPECT_EQ(colorAt(walls, {1.4, 2.5, 1.6}), kBlue) << "an empty box merely has a hole";
    for (Soup room : {walls, Soup(walls).turn(0, 1)}) {
      room.addBox({1, 0, 1}, {2, 1.2, 2}).paint(kRed);
      EXPECT_EQ(colorAt(room, {1.4, 2.5, 1.6}), std::nullopt);
      EXPECT_EQ(colorAt(room, {1.4, 0.5, 1.6}), kRed);
    }
  }
  // Nobody looks at a house from below.
  Soup house = openBox({}, {3, 3, 3}, {0, -1, 0}).paint(kBlue);
  EXPECT_EQ(colorAt(house.addBox({1, 0, 1}, {2, 1.2, 2}), {1.4, 2.5, 1.6}), kBlue);
}

/// A box with a pit in its side at the least y, all in one surface. It lacks the face at `open`.
Soup pittedBox(Vec3 open) {
  Soup box = openBox({}, {3, 3, 3}, {0, -1, 0});
  std::erase_if(box.faces, [&](auto& face) {
    return dot(scaledNormal({face[0], face[1], face[2]}), open) > 0;
  });
  const std::array<Vec3, 4> outer = {{{0, 0, 0}, {3, 0, 0}, {3, 0, 3}, {0, 0, 3}}},
                            inner = {{{1, 0, 1}, {2, 0, 1}, {2, 0, 2}, {1, 0, 2}}};
  for (int i = 0; i < 4; ++i)
    box.faces.push_back({outer[i], outer[(i + 1) % 4], inner[(i + 1) % 4], inner[i]});
  return box.paint(kBlue).add(openBox({1, 0, 1}, {2, 1.5, 2}, {0, -1, 0}).turn(0, 1).paint(kRed));
}

TEST(Assembly, ASeatThatIsWeldedToItsCabinIsSolidButAMugIsNoCabin) {
  const Soup cabin = pittedBox({-1, 0, 0});
  EXPECT_EQ(colorAt(cabin, {1.4, 2.5, 1.6}), std::nullopt);
  EXPECT_EQ(colorAt(cabin, {1.4, 0.5, 1.6}), kRed);
  EXPECT_NEAR(volumeOf(cabin.solid(kApart)), 1.5, 1e-12);
  EXPECT_NEAR(volumeOf(pittedBox({0, 1, 0}).solid(kApart)), 27 - 1.5, 1e-12);
}

TEST(Assembly, ASleeveDoesNotOwnItsBottle) {
  const Soup sleeve = Soup().addBox({-0.1, -0.1, 1}, {2.1, 2.1, 3}).erase(0, 2).paint(kRed);
  for (const size_t missing : {0, 1}) {
    const Soup both =
        Soup(sleeve).add(Soup().addBox({}, {2, 2, 7}).erase(0, missing).paint(kGreen));
    EXPECT_EQ(colorAt(both, {0.9, 1.2, 2}), kGreen);
    EXPECT_EQ(colorAt(both, {-0.05, 1.2, 2}), kRed);
  }
}

TEST(Assembly, ASkyIsAirButAHollowSolidMayBeInsideOut) {
  for (const Soup& box : {Soup().addCube({}, 9), openBox({}, {9, 9, 9}, {0, -1, 0})}) {
    for (const Vec3 low : {Vec3{4, 0, 4}, Vec3{4, -0.2, 4}, Vec3{4, 4, 4}}) {
      const Soup scene = Soup(box).turn(0, 1).paint(kBlue).addCube(low).paint(kRed);
      EXPECT_NEAR(volumeOf(scene.solid(kApart)), 1, 1e-12);
      EXPECT_EQ(colorAt(scene, low + Vec3{0.4, 0.5, 0.6}), kRed);
    }
  }
  EXPECT_NEAR(volumeOf(Soup().addCube({}, 3).turn(0, 1).addCube({1, 1, 1}).solid(kApart)), 26,
              1e-12);
}

TEST(Assembly, ScalesOnABodyAreSolidsOfTheirOwn) {
  Random random(3);
  Soup animal = Soup().add(randomBall(random, 3, 0)).paint(kGreen);
  std::vector<Vec3> tips;
  for (int i = 0; i < 40; ++i) {
    const Frame turn = Frame::around(random.direction());
    animal.add(panel(4, bulge).move([&](Vec3 p) {
      return turn.fromLocal(normalized(Vec3{0.4 * p.z, 0.4 * p.x, 1}) * (0.95 + 0.15 * p.y));
    }));
    tips.push_back(turn.normal * 1.08);
  }
  const ClosedMesh solid = animal.paint(kRed).solid(kApart);
  for (const Vec3 tip : tips) EXPECT_TRUE(solid.finder()->contains(tip));
  EXPECT_EQ(colorAt(animal, tips[0] * 0.9), kGreen);
  // Spaces that are traced along their neighbours' walls would have ten times the faces.
  EXPECT_LT(solid.triangles().size(), 2 * solid.givenFaces().triangles().size());
}

TEST(Assembly, ATwoSidedLeafGetsNoCap) {
  const Soup front = panel(6, [](double x, double z) { return 2 - 2 * bulge(x, z); });
  const Soup plant = Soup(front).add(Soup(front).turn(0, 1)).addCube({-0.5, -1.1, -0.5});
  EXPECT_NEAR(volumeOf(plant.solid(kApart)), 1, 1e-12);
}

TEST(Assembly, ASheetIsWhollyOnItsFillingOrLeftOut) {
  // The lid of a hollow in a block ends within the block, or a tab of it stands out.
  for (const double tip : {0.9, 1.1}) {
    Soup block;
    for (const auto& [low, high] : {std::pair<Vec3, Vec3>{{-1, -1, -1}, {1, -0.5, 1}},
                                    {{-1, -0.6, -1}, {-0.5, 0.1, 1}},
                                    {{0.5, -0.6, -1}, {1, 0.1, 1}},
                                    {{-0.9, -0.7, -0.9}, {0.9, 0.2, -0.5}},
                                    {{-0.9, -0.7, 0.5}, {0.9, 0.2, 0.9}}})
      block.addBox(low, high);
    const size_t lid = block.paint(kBlue).faces.size();
    block.faces.push_back(
        {{-0.6, 0, -0.6}, {-0.6, 0, 0.6}, {0.6, 0, 0.6}, {tip, 0, 0}, {0.6, 0, -0.6}});
    EXPECT_EQ(colorAt(block.paint(kRed), {0.1, -0.2, 0.2}), kRed);
    const ClosedMesh solid = block.solid(kApart);
    bool isKept = false;
    for (size_t face = 0; face < solid.faces().faceCount(); ++face)
      isKept = isKept || (!solid.isCap(face) && solid.givenFace(face) == lid);
    EXPECT_EQ(isKept, tip < 1);
  }
}

TEST(Assembly, AnAnnexNeedsNoFloorWhereItStandsOnTheGround) {
  Soup annex = openBox({0, 0, 0}, {2, 0.5, 2}, {0, -1, 0});
  std::erase_if(annex.faces, [](auto& face) { return face[0].x == 0 && face[2].x == 0; });
  const Soup house = annex.paint(kRed).addBox({-2, 0, -1}, {0.1, 3, 3}).paint(kBlue);
  EXPECT_EQ(colorAt(house, {1.5, 0.3, 0.9}), kRed);
}

TEST(Assembly, RoughLidsFillTheHoleOfARing) {
  // Their many crossings leave a boundary with slivers and tangles, which has to close all the
  // same.
  for (uint64_t seed = 0; seed < 4; ++seed) {
    Random random(seed);
    const double phase = random.between(0, 6);
    const auto rough = [&](double x, double z) {
      return 0.03 * std::sin(9 * x + phase) * std::sin(11 * z);
    };
    const auto lidAt = [&](double height) {
      return panel(17, rough).move([&](Vec3 p) {
        return Vec3{0.85 * p.z, 0.85 * p.x, p.y + height};
      });
    };
    const ClosedMesh solid =
        lidAt(0.12).add(lidAt(-0.12).turn(0, 1)).add(ringMesh(31, 17)).solid(kApart);
    EXPECT_TRUE(isInside(solid, {0.1, -0.3, 0.05})) << seed;
    EXPECT_FALSE(isInside(solid, {0.1, -0.3, 0.2})) << seed;
    Vec3 gap;
    for (size_t t = 0; t < solid.triangles().size(); ++t)
      gap += scaledNormal(solid.outwardPositions(t));
    EXPECT_LT(length(gap), 1e-12) << seed;
  }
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
