#include <gtest/gtest.h>

#include "interp/fields/make_field.h"
#include "tests/support/domains.h"
#include "tests/support/files.h"
#include "tests/support/soup.h"

namespace cevian {
namespace {

using Painter = std::function<Vec3(Vec2)>;
constexpr Vec3 kSkin = {0.1, 0.3, 0.05};

/// The painter sees x and y from -1.3 to 1.3, with y upwards.
Texels paintedPicture(const Painter& painter, int side = 208) {
  const auto colors = std::make_shared<std::vector<float>>();
  for (int y = 0; y < side; ++y) {
    for (int x = 0; x < side; ++x) {
      const Vec3 color = painter(Vec2{2 * x + 1.0 - side, side - 2 * y - 1.0} * (1.3 / side));
      colors->insert(colors->end(), {float(color.x), float(color.y), float(color.z)});
    }
  }
  return {side, side, {colors, colors->data()}};
}

/// A disc of radius 1, off centre on white paper, with a soft shadow.
Texels photographOf(const Painter& cut) {
  return paintedPicture([&](Vec2 place) {
    const Vec2 own = place - Vec2{-0.15, 0.1};
    const double shade = std::clamp((1.2 - length(own - Vec2{0.07, -0.07})) / 0.3, 0.0, 1.0);
    return length(own) < 1 ? cut(own) : Vec3{0.9, 0.9, 0.9} * std::pow(1 - 0.4 * shade, 2);
  });
}

std::unique_ptr<Interpolant> filledWith(const ClosedMesh& solid, const Texels& picture,
                                        const PatternOptions& options = {},
                                        const MethodOptions& method = {}) {
  CornerData skin = {Table(0, 3), solid.givenFaces().cornerVertices()};
  while (skin.values.rows() < solid.positions().size())
    skin.values.append({kSkin.x, kSkin.y, kSkin.z});
  Layering layering;
  fillUnder(layering.stops, makePattern(picture, {}, options));
  return makeField(solid, {skin}, method, layering);
}

Vec3 colorAt(const Interpolant& field, Vec3 point, Vec3 normal = {}) {
  return pointAt(field.evaluate(toTable(std::array{point}), {0, normal}).cells(), 0);
}

/// No turn or mirror leaves it as it is.
Vec3 lopsided(Vec2 p) {
  return {0.5 + 0.3 * std::sin(5 * p.x + 1), 0.3 + 0.25 * std::sin(4 * p.y - 3 * p.x * p.x), 0.05};
}

/// The largest error over the disc, which `placeOf` lays in space.
double worstOnDisc(const Interpolant& field, Vec3 normal,
                   const std::function<Vec3(Vec2)>& placeOf) {
  Random random(1);
  double worst = 0;
  for (int i = 0; i < 500; ++i) {
    const Vec2 p = {random.between(-1, 1), random.between(-1, 1)};
    if (length(p) > 0.95) continue;
    for (const Vec3 own : {normal, Vec3{}})
      worst = std::max(worst, length(colorAt(field, placeOf(p), own) - lopsided(p)));
  }
  return worst;
}

ClosedMesh roundBall() {
  Random random(1);
  return randomBall(random, 4, 0);
}

TEST(Sections, GiveThePhotographBackWhereItWasTaken) {
  const Texels photograph = photographOf(lopsided);
  const ClosedMesh ball = roundBall();
  const auto inPlane = [](Vec2 p) { return Vec3{p.x, p.y, 0}; };
  for (const PatternKind kind : {PatternKind::kSweep, PatternKind::kRevolve})
    EXPECT_LT(worstOnDisc(*filledWith(ball, photograph, {kind}), {0, 0, 1}, inPlane), 0.03);
  // An egg's longest direction is found, and the photograph is stretched to fit.
  const auto stretched = [](Vec3 p) { return Vec3{3 * p.x + 7, 2 * p.y, 2 * p.z}; };
  EXPECT_LT(
      worstOnDisc(*filledWith(moved(ball, stretched), photograph, {PatternKind::kSweep}), {1, 0, 0},
                  [&](Vec2 p) {
                    return stretched({0, p.y, p.x});
                  }),
      0.03);
  EXPECT_LT(
      worstOnDisc(*filledWith(ball, photograph, {PatternKind::kRevolve, Vec3{0, 0, 5}}), {0, 1, 0},
                  [](Vec2 p) {
                    return Vec3{p.x, 0, p.y};
                  }),
      0.03);
}

TEST(Sections, SweepFollowsABentPart) {
  // A tube of radius 1 along z, which is then bent through half a turn.
  const auto bend = [](Vec3 p) {
    return Vec3{5 - (5 - p.x) * std::cos(p.z / 5), p.y, (5 - p.x) * std::sin(p.z / 5)};
  };
  const auto at = [&](int ring, int i) {
    return bend({std::cos(kTurn * (i % 48) / 48), std::sin(kTurn * (i % 48) / 48), ring * 0.39});
  };
  Soup tube = {{{}, {}}};
  for (int i = 0; i < 48; ++i) {
    tube.faces[0].push_back(at(-20, i));
    tube.faces[1].push_back(at(20, i));
    for (int r = -20; r < 20; ++r)
      tube.faces.push_back({at(r, i), at(r, i + 1), at(r + 1, i + 1), at(r + 1, i)});
  }
  const auto field = filledWith(tube.solid(), photographOf(lopsided), {PatternKind::kSweep});
  for (const double z : {0.0, 3.0, -6.5}) {
    EXPECT_LT(worstOnDisc(*field, {}, [&](Vec2 p) { return bend({p.x, p.y, z}); }), 0.05) << z;
  }
}

struct Tally {
  void add(Vec3 color) {
    sum += color;
    squares += dot(color, color);
    ++count;
  }
  Vec3 mean() const { return sum / count; }
  double contrast() const { return std::sqrt(squares / count - dot(mean(), mean())); }

  Vec3 sum;
  double squares = 0, count = 0;
};

/// Noise from -1 to 1, in squares of this side.
double speckle(Vec2 p, double side) {
  return std::fmod(
             std::abs(std::sin(std::floor(p.x / side) * 12.99 + std::floor(p.y / side) * 78.23)) *
                 43758,
             2) -
         1;
}

/// A rind, flesh with seeds, and a pale heart.
Vec3 fruit(Vec2 p) {
  const double r = length(p);
  if (r > 0.4 && r < 0.7 && speckle(p, 0.07) > 0.8) return {0.03, 0.02, 0.01};
  const Vec3 usual = r > 0.8   ? Vec3{0.4, 0.6, 0.2}
                     : r > 0.3 ? Vec3{0.7, 0.1, 0.1}
                               : Vec3{0.7, 0.5, 0.3};
  return usual * (1 + 0.25 * speckle(p, 0.05));
}

/// Calls `visit(point, color)` on oblique cuts through the unit ball.
void onObliqueCuts(const Interpolant& field, bool facesCuts,
                   const std::function<void(Vec3, Vec3)>& visit) {
  Random random(2);
  for (int cut = 0; cut < 24; ++cut) {
    const Frame frame = Frame::around(random.direction());
    const double offset = random.between(0, 0.6);
    std::vector<Vec3> points;
    for (int i = 0; i < 1600; ++i) {
      const Vec3 point =
          frame.fromLocal({i % 40 / 20.0 - 1, std::floor(i / 40.0) / 20 - 1, offset});
      if (length(point) < 0.95) points.push_back(point);
    }
    const Table colors = field.evaluate(toTable(points), {0, facesCuts ? frame.normal : Vec3{}});
    for (size_t i = 0; i < points.size(); ++i) visit(points[i], pointAt(colors.cells(), i));
  }
}

TEST(Sections, ScatterKeepsTheMeanAndTheContrastAtEachDepth) {
  const auto field = filledWith(roundBall(), photographOf(fruit));
  const auto bandOf = [](double r) {
    return r < 0.27 ? 0 : r > 0.33 && r < 0.77 ? 1 : r > 0.83 && r < 0.95 ? 2 : 3;
  };
  std::array<Tally, 4> wanted;
  Random random(3);
  for (int i = 0; i < 40000; ++i) {
    const Vec2 p = {random.between(-1, 1), random.between(-1, 1)};
    wanted[bandOf(length(p))].add(fruit(p));
  }
  for (const bool facesCuts : {true, false}) {
    std::array<Tally, 4> found;
    onObliqueCuts(*field, facesCuts,
                  [&](Vec3 p, Vec3 color) { found[bandOf(length(p))].add(color); });
    for (int band = 0; band < 3; ++band) {
      const Vec3 error = found[band].mean() - wanted[band].mean();
      EXPECT_LT(maxComponent(max(error, -error)), 0.03) << band << facesCuts;
      EXPECT_NEAR(found[band].contrast() / wanted[band].contrast(), 1, 0.25) << band << facesCuts;
    }
  }
}

TEST(Sections, ShowEachSeedWholeOrNotAtAll) {
  const auto seeded = [](Vec2 p) {
    const Vec2 within = {std::remainder(p.x, 0.25), std::remainder(p.y, 0.25)};
    return length(within) < 0.04 && length(p) < 0.85 ? Vec3{0.01, 0, 0} : Vec3{0.8, 0.1, 0.1};
  };
  const Texels photograph = photographOf(seeded);
  // The rims of seeds lie between both colours in the photograph too, once it is interpolated.
  const auto count = [](Vec2& counts, Vec3 color) {
    counts += Vec2{double(color.x > 0.15 && color.x < 0.6), double(color.x <= 0.15)};
  };
  Vec2 wanted, found;
  Random random(1);
  for (int i = 0; i < 40000; ++i) {
    const Vec3 color = photograph.at({random.between(0.2, 0.7), random.between(0.3, 0.8)});
    count(wanted, color);
  }
  onObliqueCuts(*filledWith(roundBall(), photograph), true,
                [&](Vec3 /*point*/, Vec3 color) { count(found, color); });
  EXPECT_LT(found.x / found.y, 1.5 * wanted.x / wanted.y);
}

TEST(Swatches, KeepTheirMeanAndContrast) {
  const auto stone = [](Vec2 p) {
    return speckle(p, 0.1) > 0.7 ? Vec3{0.03, 0.03, 0.04}
                                 : Vec3{0.5, 0.4, 0.3} * (1 + 0.4 * speckle(p, 0.2));
  };
  Tally wanted;
  Random random(3);
  for (int i = 0; i < 20000; ++i)
    wanted.add(stone({random.between(-1.3, 1.3), random.between(-1.3, 1.3)}));
  const auto field = filledWith(roundBall(), paintedPicture(stone), {PatternKind::kSwatch});
  for (const bool facesCuts : {true, false}) {
    Tally found;
    onObliqueCuts(*field, facesCuts, [&](Vec3 /*point*/, Vec3 color) { found.add(color); });
    EXPECT_LT(length(found.mean() - wanted.mean()), 0.03);
    EXPECT_NEAR(found.contrast() / wanted.contrast(), 1, 0.25);
  }
}

TEST(Swatches, LayTheirGrainAlongTheAxis) {
  const Texels wood = paintedPicture([](Vec2 p) {
    return Vec3{0.5, 0.3, 0.1} * (1 + 0.5 * std::sin(25 * (0.6 * p.x + 0.8 * p.y)));
  });
  const ClosedMesh beam = Soup().addBox({-3, -1, -1}, {3, 1, 1}).solid();
  const auto changeAlong = [](const Interpolant& field, Vec3 way, Vec3 normal) {
    Random random(1);
    double sum = 0;
    for (int i = 0; i < 500; ++i) {
      const Vec3 p = {random.between(-2, 2), random.between(-0.8, 0.8), 0.2};
      sum += length(colorAt(field, p + way * 0.03, normal) - colorAt(field, p, normal));
    }
    return sum;
  };
  const auto byDefault = filledWith(beam, wood, {PatternKind::kSwatch}),
             alongY = filledWith(beam, wood, {PatternKind::kSwatch, Vec3{0, 1, 0}});
  for (const Vec3 normal : {Vec3{0, 0, 1}, Vec3{}}) {
    EXPECT_GT(changeAlong(*byDefault, {0, 1, 0}, normal),
              3 * changeAlong(*byDefault, {1, 0, 0}, normal));
    EXPECT_GT(changeAlong(*alongY, {1, 0, 0}, normal), 3 * changeAlong(*alongY, {0, 1, 0}, normal));
  }
}

TEST(Patterns, MeetTheSkinAndDependOnlyOnThePointAndThePlane) {
  const ClosedMesh ball = roundBall();
  Random random(4);
  const Table points = pointsInside(Soup().addCube({-0.7, -0.7, -0.7}, 1.4).solid(), 5000, random);
  const Vec3 normal = normalized(Vec3{1, 2, 0.3});
  const Texels photograph = photographOf(fruit);
  for (const int kind : {0, 1, 2, 3}) {
    std::array<Table, 2> colors;
    std::unique_ptr<Interpolant> field;
    for (const int side : {0, 1}) {
      onThreads(1 + 2 * side, [&] {
        field = filledWith(ball, photograph, {PatternKind(kind)},
                           {.tolerance = 1e-3, .cacheMegabytes = 10.0 * side});
        colors[side] = field->evaluate(points, {0, normal * (1 - 2 * side)});
      });
    }
    // The skin is plain, so all that the cache can change is its rounding.
    EXPECT_LT(largestDifference(colors[0], colors[1]), 1e-6) << kind;
    onThreads(1, [&] { EXPECT_TRUE(field->evaluate(points, {0, normal}) == colors[1]) << kind; });
    EXPECT_LT(
        length(colorAt(*field, pointAt(points.cells(), 7), normal) - pointAt(colors[1].cells(), 7)),
        1e-9);
    EXPECT_LT(length(colorAt(*field, ball.positions()[0] * 0.998) - kSkin), 1e-6);
  }
}

TEST(Patterns, RefuseWhatTheyCannotUse) {
  const auto errorFor = [](const Texels& picture, const PatternOptions& options) {
    return errorOf([&] { makePattern(picture, {}, options); });
  };
  const Texels good = photographOf(fruit);
  const Texels busy = paintedPicture([](Vec2 p) {
    return Vec3{1, 1, 1} * std::abs(speckle(p, 0.1));
  });
  EXPECT_TRUE(contains(errorFor({}, {}), "0 by 0 pixels is too small"));
  EXPECT_TRUE(contains(errorFor(paintedPicture(fruit, 1), {PatternKind::kSwatch}), "too small"));
  EXPECT_TRUE(
      contains(errorFor(paintedPicture([](Vec2) { return kSkin; }), {}), "give it an alpha"));
  EXPECT_TRUE(contains(errorFor(busy, {}), "no outline"));
  EXPECT_TRUE(contains(errorFor(good, {PatternKind::kSweep, Vec3{}}), "not zero"));
  EXPECT_TRUE(contains(errorFor(good, {PatternKind::kSwatch, {}, 0}), "above 0"));
  const Texels alpha = paintedPicture([](Vec2 p) { return Vec3{1, 1, 1} * double(length(p) < 1); });
  EXPECT_NE(makePattern(busy, alpha, {}), nullptr);
}

}  // namespace
}  // namespace cevian
