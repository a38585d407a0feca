#include "tests/support/domains.h"
#include "tests/support/pictures.h"

namespace cevian {
namespace {

/// The cube from -1 to 1, in front of a white background. The field "depth" is (1 - z) / 2.
class MediumInCube : public testing::Test {
 protected:
  MediumInCube() {
    folder.write("cube.obj", cubeObj());
    folder.write("depth.csv", "1\n1\n1\n1\n0\n0\n0\n0\n");
    std::string colors;
    for (int i = 0; i < 8; ++i) colors += "0.8,0.4,0.1\n";
    folder.write("plain.csv", colors);
  }

  Image draw(const std::string& objects, std::vector<std::string> settings = {}) const {
    settings.push_back("objects=[" + objects + "]");
    return renderText(folder, R"(
image: {width: 20, height: 20, samples: 1, background: 1}
camera: {type: orthographic, position: [0, 0, 9], look_at: [0, 0, 0], height: 1}
lights: []
fields:
  plain: {mesh: cube.obj, values: plain.csv}
  depth: {mesh: cube.obj, values: depth.csv, colormap: [1, 1]}
)",
                      settings);
  }

  static double worst(const Image& image, const std::function<Color(Vec2)>& expectedAt,
                      double side = 1) {
    double largest = 0;
    for (int y = 0; y < image.height(); ++y) {
      for (int x = 0; x < image.width(); ++x) {
        const Vec2 place =
            Vec2{(x + 0.5) / image.width() - 0.5, 0.5 - (y + 0.5) / image.height()} * side;
        const double error = length(image.color(x, y) - expectedAt(place));
        if (!(error <= largest)) largest = std::isnan(error) ? HUGE_VAL : error;
      }
    }
    return largest;
  }
  static double worst(const Image& image, Color expected) {
    return worst(image, [&](Vec2) { return expected; });
  }
  static Color through(Color depth) {
    return {std::exp(-depth.x), std::exp(-depth.y), std::exp(-depth.z)};
  }

  const Color plain = {0.8, 0.4, 0.1};
  Scratch folder;
};

// The pixels on the diagonals look straight through the edges between triangles.
TEST_F(MediumInCube, AbsorbsByBeerAndLambert) {
  const std::string medium = "medium: {field: plain, absorption: [0.3, 1, 2], emission: 0}";
  const Color absorption = {0.3, 1, 2};
  const Image image = draw("{" + medium + "}");
  EXPECT_LT(worst(image, through(absorption * 2)), 1e-5);
  EXPECT_NEAR(meanOf(image, "A"), 1 - dot(through(absorption * 2), grey(1.0 / 3)), 1e-5);

  const Image turned =
      draw("{" + medium + ", transform: {rotate: [0, 45, 0], scale: 0.5}}", {"camera.height=0.9"});
  EXPECT_LT(
      worst(
          turned,
          [&](Vec2 p) { return through(absorption * (2 * (std::sqrt(2) - 2 * std::abs(p.x)))); },
          0.9),
      1e-5);
}

TEST_F(MediumInCube, GlowsInTheFieldsColor) {
  const Image image = draw("{medium: {field: plain, absorption: 0.7, emission: 2}}");
  EXPECT_LT(worst(image, plain * (2 / 0.7 * (1 - std::exp(-1.4))) + grey(std::exp(-1.4))), 1e-5);
  EXPECT_LT(
      worst(draw("{medium: {field: plain, absorption: 0, emission: 2}}"), plain * 4 + grey(1)),
      1e-5);
  EXPECT_LT(worst(draw("{medium: {field: plain, absorption: 1, emission: 0, tint: 1}}"),
                  through((grey(1) - plain) * 2)),
            1e-5);
}

TEST_F(MediumInCube, FollowsATransferFunction) {
  // A peak of 20 over a twentieth of the values, and so a tenth of the way; then a step.
  const Image image = draw(R"({medium: {field: depth, absorption: 1, emission: 0,
      transfer: [[0.31, 0], [0.335, 20], [0.36, 0], [0.75, 0], [0.75, 1]]}})");
  EXPECT_LT(worst(image, grey(std::exp(-1.5))), 1e-3);
}

TEST_F(MediumInCube, IntegratesAChangingGlow) {
  // A colour map blends in sRGB.
  const Image image = draw("{medium: {field: depth, absorption: 2, emission: 1}}",
                           {"fields.depth.colormap=[0, 1]", "image.background=0"});
  double expected = 0;
  for (int i = 0; i < 10000; ++i) {
    const double s = (i + 0.5) / 5000;
    expected += srgbToLinear(s / 2) * std::exp(-2 * s) / 5000;
  }
  EXPECT_LT(worst(image, grey(expected)), 2e-4);
}

TEST_F(MediumInCube, EndsAtCutsCavitiesSurfacesAndTheCamera) {
  const std::string medium = "medium: {field: plain, absorption: 1, emission: 0}";
  EXPECT_LT(worst(draw("{" + medium + ", cut: [{point: [0, 0, 0], normal: [-1, 0, 1]}]}"),
                  [](Vec2 p) { return grey(std::exp(-1 - p.x)); }),
            1e-5);
  EXPECT_LT(worst(draw("{" + medium + "}", {"camera.position=[0, 0, 0.5]"}), grey(std::exp(-1.5))),
            1e-5);
  EXPECT_LT(
      worst(draw("{" + medium +
                 "}, {shape: box, transform: {scale: 0.75}, material: {type: emissive, color: 3}}"),
            grey(3 * std::exp(-0.25))),
      1e-5);
  folder.write("hollow.obj", cubeObj() + cubeObj(0.75, 9));
  EXPECT_LT(worst(draw("{" + medium + "}", {"fields.plain={mesh: hollow.obj, vertex: 1}"}),
                  grey(std::exp(-0.5))),
            1e-5);
}

TEST_F(MediumInCube, OverlappingMediaAddUp) {
  const Image image = draw(
      R"({medium: {field: plain, absorption: 1, emission: 0}, transform: {translate: [0, 0, 1]}},
                              {medium: {field: plain, absorption: 0, emission: 1}})",
      {"image.background=0"});
  EXPECT_LT(worst(image, plain * (std::exp(-1) * (1 - std::exp(-1)) + std::exp(-2))), 1e-5);
}

TEST_F(MediumInCube, CastsAShadowOnlyUpToTheLight) {
  const std::string objects = R"({medium: {field: plain, absorption: 0.5, emission: 0}},
      {shape: box, transform: {translate: [0, 0, -3]}, material: {color: 1}})";
  const std::string behind =
      "camera={type: orthographic, position: [0, 0, -1.5], direction: [0, 0, -1], height: 0.001}";
  EXPECT_LT(
      worst(draw(objects, {behind, "lights=[{direction: [0, 0, -1], intensity: 3.14159265}]"}),
            grey(std::exp(-1))),
      1e-5);
  // A wide light between the wall and the medium is mostly found by scattered rays.
  const std::vector<std::string> wide = {
      behind, "image.samples=16",
      "lights=[{type: area, position: [0, 0, -1.9], direction: [0, 0, -1], size: 100}]"};
  EXPECT_NEAR(meanOf(draw(objects, wide), "R"), 1, 0.02);
}

TEST_F(MediumInCube, ShowsEachTexelWhereItIsOpaque) {
  // Squares of a fortieth of the face, which the pixels meet in their middles.
  constexpr int kSide = 40;
  const auto shade = [](int x, int y) { return (x * 7 + y * 3) % 5 < 2 ? 1 : 0; };
  std::string picture = "P1 " + std::to_string(4 * kSide) + " " + std::to_string(4 * kSide) + "\n";
  for (int i = 0; i < 16 * kSide * kSide; ++i)
    picture += shade(i % (4 * kSide) / 4, i / (4 * kSide) / 4) == 1 ? "0 " : "1 ";
  folder.write("squares.pbm", picture + "\n");
  const Image image = draw("{medium: {field: plain, absorption: 1e6}}",
                           {"fields.plain={shape: box, texture: squares.pbm}"});
  const Image skin =
      draw("{shape: box, material: {type: emissive, color: {texture: squares.pbm}}}");
  EXPECT_NEAR(meanOf(skin, "R"), 0.4, 0.05);
  double largest = 0;
  for (int i = 0; i < 400; ++i)
    largest = std::max(largest,
                       maxComponent(max(image.color(i % 20, i / 20) - skin.color(i % 20, i / 20),
                                        skin.color(i % 20, i / 20) - image.color(i % 20, i / 20))));
  EXPECT_LT(largest, 2e-3);
}

TEST_F(MediumInCube, IntegratesChangingColorsWithoutAMap) {
  // Red rises from 0 to 1 along the ray.
  std::string colors;
  for (int i = 0; i < 8; ++i) colors += i < 4 ? "1,0.5,0\n" : "0,0.5,1\n";
  folder.write("plain.csv", colors);
  const double all = 1 - std::exp(-6), red = (1 - 7 * std::exp(-6)) / 6;
  EXPECT_LT(worst(draw("{medium: {field: plain, absorption: 3}}", {"image.background=0"}),
                  Color{red, all / 2, all - red}),
            1e-3);
}

TEST_F(MediumInCube, LooksTheSameWithASmallCache) {
  const std::string scene = "{medium: {field: plain}}";
  const std::string field =
      "fields.plain={mesh: '" + projectPath("scenes/assets/ball.obj").string() + "'";
  const std::vector<std::string> view = {"image.width=5", "image.height=5"};
  const Image large = draw(scene, {view[0], view[1], field + "}"}),
              small = draw(scene, {view[0], view[1], field + ", cache_megabytes: 1}"});
  for (int i = 0; i < 25; ++i) EXPECT_EQ(large.color(i % 5, i / 5), small.color(i % 5, i / 5));
}

TEST_F(MediumInCube, NamesWhatIsWrong) {
  const std::pair<std::string, std::string> cases[] = {
      {"{medium: {field: plian}}", "did you mean 'plain'"},
      {"{medium: {field: plain, absorption: -1}}", "0"},
      {"{medium: {field: plain, transfer: [[1, 1], [0, 1]]}}", "rising order"},
      {"{medium: {field: plain, transfer: [[1, -1]]}}", "density"},
      {"{medium: {field: plain}, mesh: cube.obj}", "unknown key 'mesh'"},
      {"{medum: {field: plain}}", "did you mean 'medium'"}};
  for (const auto& [object, cause] : cases)
    EXPECT_TRUE(contains(errorOf([&, text = object] { draw(text); }), cause));
}

}  // namespace
}  // namespace cevian
