#include <gtest/gtest.h>

#include "interp/fields/make_field.h"
#include "interp/methods/summation/texture/patch_tree.h"
#include "interp/methods/summation/texture/texture_field.h"
#include "tests/support/domains.h"
#include "tests/support/files.h"

namespace cevian {
namespace {

Texels texelsFrom(int width, int height, const std::function<Vec3(int, int)>& colorAt) {
  const auto colors = std::make_shared<std::vector<float>>();
  for (int i = 0; i < width * height; ++i) {
    const Vec3 color = colorAt(i % width, i / width);
    colors->insert(colors->end(), {float(color.x), float(color.y), float(color.z)});
  }
  return {width, height, {colors, colors->data()}};
}

/// Noise, stripes of one texel, and squares with hard edges: each from 0 to 1.
Texels harshTexels(Random& random, int width, int height) {
  return texelsFrom(width, height, [&](int x, int y) {
    return Vec3{double(random.below(5)) / 4, double(x % 2),
                double((4 * x / width + 4 * y / height) % 2)};
  });
}

/// Each face has its own place on the textures, so every edge is a seam. Every fifth is plain.
TextureData patchwork(const ClosedMesh& mesh, std::vector<Texels> textures, Random& random) {
  TextureData data = {std::move(textures), {}, {}};
  for (size_t face = 0; face < mesh.faces().faceCount(); ++face) {
    data.faces.push_back(
        {face % data.textures.size(), random.within({{0, 0, 0}, {1, 1, 1}, false})});
    if (face % 5 == 4) data.faces.back().texture.reset();
    for (size_t i = 0; i < mesh.faces().cornerCount(face); ++i) {
      data.cornerUvs.push_back({random.between(-0.2, 1.2), random.between(-0.2, 1.2)});
    }
  }
  return data;
}

Vec3 colorOn(const ClosedMesh& mesh, const TextureData& data, size_t triangle, Vec2 within) {
  const size_t face = mesh.faces().faceOf(triangle);
  const auto& [texture, color] = data.faces[face];
  if (!texture) return color;
  std::vector<double> weights(mesh.faces().cornerCount(face));
  mesh.faces().cornerWeights(triangle, within.x, within.y, weights);
  Vec2 uv;
  for (size_t i = 0; i < weights.size(); ++i)
    uv += data.cornerUvs[mesh.faces().firstCorner(face) + i] * weights[i];
  return data.textures[*texture].at(uv);
}

Vec3 placeOn(const ClosedMesh& mesh, size_t triangle, Vec2 within) {
  const auto [a, b, c] = mesh.triangles()[triangle];
  const std::vector<Vec3>& p = mesh.positions();
  return p[a] + (p[b] - p[a]) * within.x + (p[c] - p[a]) * within.y;
}

/// Calls `visit` with the centroid of each of steps² equal parts of a triangle.
void forEachSample(int steps, const std::function<void(Vec2)>& visit) {
  for (int i = 0; i < steps; ++i) {
    for (int j = 0; i + j < steps; ++j) {
      visit(Vec2{i + 1.0 / 3, j + 1.0 / 3} / steps);
      if (i + j + 1 < steps) visit(Vec2{i + 2.0 / 3, j + 2.0 / 3} / steps);
    }
  }
}

/// The defining integrals, by the midpoint rule.
Table bruteForce(const ClosedMesh& mesh, const TextureData& data, std::span<const Vec3> points,
                 int steps) {
  std::vector<Vec3> sums(points.size());
  std::vector<double> weights(points.size());
  for (size_t t = 0; t < mesh.triangles().size(); ++t) {
    const auto [a, b, c] = mesh.outwardPositions(t);
    const Vec3 normal = cross(b - a, c - a);
    forEachSample(steps, [&](Vec2 within) {
      const Vec3 color = colorOn(mesh, data, t, within), place = placeOn(mesh, t, within);
      for (size_t i = 0; i < points.size(); ++i) {
        const Vec3 d = place - points[i];
        const double weight = dot(d, normal) / (dot(d, d) * dot(d, d));
        weights[i] += weight;
        sums[i] += color * weight;
      }
    });
  }
  for (size_t i = 0; i < points.size(); ++i) sums[i] = sums[i] / weights[i];
  return toTable(sums);
}

Vec2 somewhereWithin(Random& random) {
  const Vec2 square = {random.between(0, 1), random.between(0, 1)};
  return square.x + square.y > 1 ? Vec2{1, 1} - square : square;
}

/// For a mesh with the origin in its kernel: at depths from `least` to 1, as shares of the way
/// there.
std::vector<Vec3> pointsUnderSkin(const ClosedMesh& mesh, size_t count, double least,
                                  Random& random) {
  std::vector<Vec3> points(count);
  for (Vec3& point : points) {
    const size_t triangle = random.below(mesh.triangles().size());
    point = placeOn(mesh, triangle, somewhereWithin(random));
    point = point * (1 - std::pow(least, random.between(0, 1)));
  }
  return points;
}

TEST(TextureField, ProjectionKeepsTheMomentsOfTheTexture) {
  Random random(1);
  const Texels texels = harshTexels(random, 7, 5);
  const auto polynomial = [](Vec2 w) { return std::pow(1 + w.x - 2 * w.y, 4) / 16; };
  // Repeating, within one cell, along the cells' sides, and with uv on a line.
  for (const std::array<Vec2, 3>& places :
       {std::array<Vec2, 3>{{{-3.3, 1.2}, {9.1, -2.4}, {4.5, 8.8}}},
        {{{1.1, 1.2}, {1.3, 1.9}, {1.8, 1.4}}},
        {{{0, 0}, {0, 6}, {6, 0}}},
        {{{2, 0.5}, {2, 4.5}, {2, 7}}}}) {
    Vec3 expected;
    forEachSample(700, [&](Vec2 w) {
      expected += texels.atPlace(places[0] + (places[1] - places[0]) * w.x +
                                 (places[2] - places[0]) * w.y) *
                  (polynomial(w) / (700 * 700));
    });
    onEverySimdTarget([&] {
      const Projection found =
          project({&texels, places, {{{1, 1, 1}, {1, 1, 1}, {1, 1, 1}}}}, 1e-6);
      for (int c = 0; c < 3; ++c) {
        double sum = 0;
        for (size_t q = 0; q < kRulePoints; ++q) {
          const Vec2 w = {kTriangleRule.u[q], kTriangleRule.v[q]};
          const Vec3 linear = found.cornerColors[0] * (1 - w.x - w.y) +
                              found.cornerColors[1] * w.x + found.cornerColors[2] * w.y;
          sum += (linear[c] * kTriangleRule.weights[q] + found.residuals[c][q]) * polynomial(w);
        }
        EXPECT_NEAR(sum, expected[c], 1e-5);
      }
    });
  }
}

TEST(TextureField, AgreesWithBruteForceQuadrature) {
  Random random(2);
  const ClosedMesh mesh = randomBall(random, 1, 0.6);
  const TextureData data =
      patchwork(mesh, {harshTexels(random, 16, 12), harshTexels(random, 9, 9)}, random);
  const std::vector<Vec3> points = pointsUnderSkin(mesh, 24, 0.04, random);
  const Table expected = bruteForce(mesh, data, points, 300);
  onEverySimdTarget([&] {
    for (const double tolerance : {1e-2, 1e-3, 1e-4}) {
      const Table found =
          makeField(mesh, {.texture = data}, {.tolerance = tolerance})->evaluate(toTable(points));
      EXPECT_LT(largestDifference(found, expected), tolerance);
    }
  });
}

TEST(TextureField, FollowsTheUvOfPolygons) {
  Random random(3);
  const ClosedMesh mesh = prism(randomStar(random, 6, 0.8, 1.2), 1.5);
  const Texels waves = texelsFrom(64, 64, [](int x, int y) {
    return Vec3{std::sin(x * M_PI / 16), std::cos(y * M_PI / 8), std::sin((x + y) * M_PI / 32)} *
           0.5;
  });
  const TextureData data = patchwork(mesh, {waves}, random);
  const std::vector<Vec3> points = {
      {0, 0, 0.05}, {0.2, -0.1, 1.4}, {0.5, 0.1, 0.7}, {-0.3, 0.4, 0.3}};
  const Table found =
      makeField(mesh, {.texture = data}, {.tolerance = 1e-3})->evaluate(toTable(points));
  EXPECT_LT(largestDifference(found, bruteForce(mesh, data, points, 200)), 1e-3);
}

TEST(TextureField, KeepsItsToleranceAtEveryDepthAndResolution) {
  Random random(4);
  for (const auto& [splits, side] : {std::pair{0, 6}, {0, 400}, {2, 40}, {3, 100}}) {
    const ClosedMesh mesh = randomBall(random, splits, 0.3);
    const TextureData data = patchwork(mesh, {harshTexels(random, side, side)}, random);
    const Table points = toTable(pointsUnderSkin(mesh, 100, 1e-6, random));
    const Table close = makeField(mesh, {.texture = data}, {.tolerance = 1e-5})->evaluate(points);
    for (const double tolerance : {1e-2, 1e-3}) {
      EXPECT_LT(largestDifference(
                    makeField(mesh, {.texture = data}, {.tolerance = tolerance})->evaluate(points),
                    close),
                tolerance)
          << side;
    }
  }
}

TEST(TextureField, ShowsTheTexelsOnAndJustUnderTheSkin) {
  Random random(5);
  const ClosedMesh mesh = randomBall(random, 2, 0.3);
  const TextureData data = patchwork(mesh, {harshTexels(random, 128, 128)}, random);
  const auto field = makeField(mesh, {.texture = data}, {.tolerance = 1e-3});
  std::vector<Vec3> points, colors;
  for (int i = 0; i < 400; ++i) {
    const size_t triangle = random.below(mesh.triangles().size());
    const Vec2 within = mix(somewhereWithin(random), {1.0 / 3, 1.0 / 3}, 0.01);
    points.push_back(placeOn(mesh, triangle, within) * (i % 2 == 0 ? 1 : 1 - 1e-7));
    colors.push_back(colorOn(mesh, data, triangle, within));
  }
  EXPECT_LT(largestDifference(field->evaluate(toTable(points)), toTable(colors)), 1e-3);
  // At a vertex, where seams meet, any blend of the colours will do.
  EXPECT_LE(largestDifference(field->evaluate(toTable(mesh.positions())),
                              Table(mesh.positions().size(), 3)),
            1.001);
}

TEST(TextureField, ATextureThatRepeatsEndlesslyBlendsToItsMean) {
  Random random(6);
  const ClosedMesh mesh = randomBall(random, 0, 0);
  TextureData data = patchwork(mesh,
                               {texelsFrom(2, 2,
                                           [](int x, int y) {
                                             return Vec3{1.0 * x, 1.0 * y, 1.0 * x * y};
                                           })},
                               random);
  for (TextureData::Face& face : data.faces) face.texture = 0;
  for (Vec2& uv : data.cornerUvs) uv = uv * 1e7;
  const std::vector<Vec3> points = {{0, 0, 0}, {0.1, 0.2, -0.1}}, means(2, {0.5, 0.5, 0.25});
  EXPECT_LT(largestDifference(
                makeField(mesh, {.texture = data}, {.tolerance = 3e-3})->evaluate(toTable(points)),
                toTable(means)),
            3e-3);
}

TEST(TextureField, GivesTheSameBitsWhateverCameBeforeAndOnAnyThreads) {
  Random random(7);
  const ClosedMesh mesh = randomBall(random, 2, 0.3);
  const TextureData data = patchwork(mesh, {harshTexels(random, 32, 32)}, random);
  const Table points = toTable(pointsUnderSkin(mesh, 3000, 1e-2, random));
  for (const Footprint footprint : {Footprint{}, Footprint{0.02}}) {
    Table first, second;
    onThreads(1, [&] {
      first = makeField(mesh, {.texture = data}, {.tolerance = 1e-3})->evaluate(points, footprint);
    });
    onThreads(4, [&] {
      const auto field = makeField(mesh, {.texture = data}, {.tolerance = 1e-3});
      field->evaluate(scaled(points, 0.99), {footprint.width / 2});
      second = field->evaluate(points, footprint);
    });
    EXPECT_EQ(first, second);
  }
}

TEST(TextureField, KeepsItsToleranceUnderNoiseOnQuadsThatAreNoParallelograms) {
  Random random(9);
  const ClosedMesh mesh = prism({{-1, -1}, {1, -1}, {0.4, 1}, {-0.4, 0.7}}, 1);
  TextureData data = {
      {harshTexels(random, 16, 16)}, std::vector<TextureData::Face>(6, {0, {}}), {}};
  for (int face = 0; face < 6; ++face)
    data.cornerUvs.insert(data.cornerUvs.end(), {{0, 0}, {1, 0}, {1, 1}, {0, 1}});
  // On the skin the answer is the texel itself, and further in it is the integral.
  std::vector<Vec3> skin, colors, deep;
  for (int i = 0; i < 200; ++i) {
    const size_t triangle = random.below(mesh.triangles().size());
    const Vec2 within = mix(somewhereWithin(random), {1.0 / 3, 1.0 / 3}, 0.01);
    skin.push_back(mix(placeOn(mesh, triangle, within), {0, 0, 0.5}, 1e-7));
    colors.push_back(colorOn(mesh, data, triangle, within));
    if (i < 12) deep.push_back(mix(skin.back(), {0, 0, 0.5}, 0.08));
  }
  const auto field = makeField(mesh, {.texture = data}, {.tolerance = 1e-3});
  EXPECT_LT(largestDifference(field->evaluate(toTable(skin)), toTable(colors)), 1e-3);
  EXPECT_LT(largestDifference(field->evaluate(toTable(deep)), bruteForce(mesh, data, deep, 300)),
            1e-3);
}

TEST(TextureField, MipmapsKeepTheMeanAtAnySize) {
  Random random(10);
  const Texels texels = harshTexels(random, 13, 6);
  const auto meanOf = [](const Texels& own) {
    Vec3 sum;
    for (int i = 0; i < own.width * own.height; ++i)
      sum += own.at({(i % own.width + 0.5) / own.width, (int(i / own.width) + 0.5) / own.height});
    return sum / (own.width * own.height);
  };
  for (const auto& [level, width] : {std::pair{1, 7}, {2, 4}, {4, 1}, {40, 1}}) {
    EXPECT_EQ(texels.reduced(level).width, width);
    EXPECT_LT(length(meanOf(texels.reduced(level)) - meanOf(texels)), 1e-6);
  }
}

TEST(TextureField, AFootprintLeavesDeepPointsWithinTheTolerance) {
  Random random(11);
  const ClosedMesh ball = randomBall(random, 1, 0.3),
                   column = prism(randomStar(random, 5, 0.9, 1.1), 1.5);
  for (const auto& [mesh, side, repeats, isNearest] : {std::tuple{&ball, 12, 1.0, false},
                                                       {&ball, 300, 1.0, false},
                                                       {&ball, 7, 9.0, true},
                                                       {&column, 24, 1.0, false}}) {
    TextureData data = patchwork(*mesh, {harshTexels(random, side, side)}, random);
    data.textures[0].isNearest = isNearest;
    data.textures[0].wraps = {Wrap::kMirror, repeats > 1 ? Wrap::kRepeat : Wrap::kClamp};
    for (Vec2& uv : data.cornerUvs) {
      uv = uv * repeats;
      data.cornerTints.push_back(random.within({{0.5, 0.5, 0.5}, {1, 1, 1}, false}));
    }
    std::vector<Vec3> points(40);
    for (Vec3& point : points) {
      const Vec3 skin =
          placeOn(*mesh, random.below(mesh->triangles().size()), somewhereWithin(random));
      point = mix(skin, mesh->bounds().center(), random.between(0.15, 0.6));
    }
    const auto field = makeField(*mesh, {.texture = data}, {.tolerance = 1e-3});
    EXPECT_LT(
        largestDifference(
            field->evaluate(toTable(points), {0.01}),
            makeField(*mesh, {.texture = data}, {.tolerance = 1e-4})->evaluate(toTable(points))),
        1e-3)
        << side;
  }
}

TEST(TextureField, AFootprintBlendsFinerStripesAndKeepsWiderOnes) {
  const ClosedMesh cube = prism({{0, 0}, {1, 0}, {1, 1}, {0, 1}}, 1);
  // Red changes every two texels, and green once.
  TextureData data = {{texelsFrom(1000, 1,
                                  [](int x, int) {
                                    return Vec3{double(x / 2 % 2), x < 500 ? 0.0 : 1, 0};
                                  })},
                      std::vector<TextureData::Face>(6, {0, {}}),
                      {}};
  for (const uint32_t vertex : cube.faces().cornerVertices())
    data.cornerUvs.push_back({cube.positions()[vertex].x, 0});
  std::vector<Vec3> points(40);
  for (int i = 0; i < 40; ++i) points[i] = {0.3 + i * 0.0103, 0.5, 1e-5};
  const Footprint pixel = {0.0103, {0, 1, 0}};
  const auto field = makeField(cube, {.texture = data}, {.tolerance = 1e-3});
  const Table filtered = field->evaluate(toTable(points), pixel),
              plain = field->evaluate(toTable(points));
  double sharpest = 0;
  for (size_t i = 0; i < points.size(); ++i) {
    EXPECT_NEAR(filtered(i, 0), 0.5, 0.15);  // The mean over a pixel would leave 0.08.
    if (std::abs(points[i].x - 0.5) > 2 * pixel.width) {
      EXPECT_NEAR(filtered(i, 1), points[i].x < 0.5 ? 0 : 1, 0.01);
    }
    sharpest = std::max(sharpest, std::abs(plain(i, 0) - 0.5));
  }
  EXPECT_GT(sharpest, 0.45);
  // A tight tolerance asks for the texture as it is.
  const auto tight = makeField(cube, {.texture = data}, {.tolerance = 1e-5});
  EXPECT_EQ(tight->evaluate(toTable(points), pixel), tight->evaluate(toTable(points)));
}

TEST(TextureField, OtherMethodsWarnAndBadDataAreRefused) {
  Random random(8);
  const ClosedMesh mesh = randomBall(random, 0, 0);
  TextureData data = patchwork(mesh, {harshTexels(random, 4, 4)}, random);
  std::string warning;
  const auto field = makeField(
      mesh, {.texture = data},
      {.method = "max_entropy", .warn = [&](const std::string& text) { warning = text; }});
  EXPECT_TRUE(contains(warning, "corners only"));
  const Vec3 mean = (colorOn(mesh, data, 0, {0, 0}) + colorOn(mesh, data, 0, {1, 0}) +
                     colorOn(mesh, data, 0, {0, 1})) /
                    3;
  const Table middle = toTable(std::array{placeOn(mesh, 0, {1.0 / 3, 1.0 / 3})});
  EXPECT_LT(largestDifference(field->evaluate(middle), toTable(std::array{mean})), 1e-2);

  data.faces[0].texture = 1;
  EXPECT_TRUE(contains(errorOf([&] { makeField(mesh, {.texture = data}); }), "out of range"));
  data.cornerUvs.pop_back();
  EXPECT_TRUE(contains(errorOf([&] { makeField(mesh, {.texture = data}); }), "uv for each corner"));
}

}  // namespace
}  // namespace cevian
