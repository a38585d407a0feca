#include "renderer/io/table_file.h"
#include "tests/support/domains.h"
#include "tests/support/pictures.h"

namespace cevian {
namespace {

/// The cube from -1 to 1, whose colours are its positions. From a depth of 0.5 on it is blue.
class LayeredCube : public testing::Test {
 protected:
  LayeredCube() {
    folder.write("cube.obj", cubeObj());
    folder.write("values.csv", cubeCsv());
  }

  Image draw(const std::string& object, std::vector<std::string> settings = {}) const {
    settings.push_back("objects=[" + object + "]");
    return renderText(folder, R"(
image: {width: 25, height: 25, samples: 1, background: 1, aovs: [position, albedo]}
camera: {type: orthographic, position: [0, 0, 9], look_at: [0, 0, 0], height: 1.9}
fields:
  f: {mesh: cube.obj, values: values.csv, layers: [{depth: 0.2, color: surface}, {depth: 50%, color: "#0000ff"}]}
  halved: {mesh: cube.obj, values: values.csv, range: [0, 2]}
)",
                      settings);
  }

  static Color expectedAt(Vec3 p, Color inner = {0, 0, 1}) {
    return mix(p, inner, std::clamp((1 - maxComponent(max(p, -p)) - 0.2) / 0.3, 0.0, 1.0));
  }
  static double worstAlbedo(const Image& image, const std::function<Color(Vec3)>& expected) {
    return worstCovered(image, [&](int x, int y) {
      return length(layerAt(image, x, y, "albedo.R") - expected(layerAt(image, x, y, "P.X")));
    });
  }

  Scratch folder;
  std::string half =
      "{mesh: cube.obj, material: {color: {field: f}}, cut: [{point: [0, 0, 0.1], normal: [0, 0, "
      "1]}]}";
};

TEST_F(LayeredCube, ShowsOnCapsAndCarvedObjects) {
  EXPECT_LT(worstAlbedo(draw(half), [](Vec3 p) { return expectedAt(p); }), 2e-3);
  EXPECT_LT(worstAlbedo(draw("{shape: torus, transform: {rotate: [90, 0, 0]}, material: {color: "
                             "{field: f, space: world}}}"),
                        [](Vec3 p) { return expectedAt(p); }),
            2e-3);
}

TEST_F(LayeredCube, ManySamplesShareACapsColorsAndKeepItsEdges) {
  // The cap glows, so a pixel is the mean of the field over its square: red in the outer 0.33 of
  // the cube, and below that the positions, which are positive in this view.
  const std::string layers =
      "[{depth: 0, color: [1, 0, 0]}, {depth: 0.33, color: [1, 0, 0]}, {depth: 0.33, color: "
      "surface}]";
  const Image image = draw(
      "{mesh: cube.obj, material: {type: emissive, color: {field: f}}, transform: {scale: 3}, "
      "cut: [{point: [0, 0, 0.1], normal: [0, 0, 1]}]}",
      {"image.samples=256", "camera.height=2.7", "camera.position=[1.5, 1.5, 9]",
       "camera.look_at=[1.5, 1.5, 0]", "fields.f.layers=" + layers});
  constexpr double kPixel = 0.9 / 25;
  for (int y = 0; y < 25; ++y) {
    for (int x = 0; x < 25; ++x) {
      const Vec2 low = {0.05 + x * kPixel, 0.95 - (y + 1) * kPixel};
      const Vec2 high = max(low, min(low + Vec2{kPixel, kPixel}, {0.67, 0.67}));
      const double share = (high.x - low.x) * (high.y - low.y) / (kPixel * kPixel);
      const Color inner = {(low.x + high.x) / 2, (low.y + high.y) / 2, 0.1};
      EXPECT_LT(length(image.color(x, y) - mix(Color{1, 0, 0}, inner, share)),
                share > 0 && share < 0.999 ? 0.02 : 2e-3)
          << x << " " << y;
    }
  }
}

TEST_F(LayeredCube, TakesAnotherFieldAsAStop) {
  EXPECT_LT(worstAlbedo(draw(half, {"fields.f.layers.1.color={field: halved}"}),
                        [](Vec3 p) { return expectedAt(p, p / 2); }),
            2e-3);
  EXPECT_TRUE(contains(errorOf([&] { draw(half, {"fields.f.layers.1.color={field: f}"}); }),
                       "layer of itself"));
  EXPECT_TRUE(contains(errorOf([&] { draw(half, {"fields.f.layers.1.depth=0.1"}); }), "in order"));
}

TEST_F(LayeredCube, GlowsAsAMedium) {
  const Image image = draw("{medium: {field: f, absorption: 0, emission: 1}}",
                           {"fields.f.layers=[{depth: 0, color: 0}, {depth: 0.2, color: 0}, "
                            "{depth: 1, color: [0.8, 0, 0]}]"});
  for (int x = 0; x < image.width(); ++x) {
    // Along the ray, the red rises with the depth to a plateau.
    const double top = std::max(0.0, 0.8 - std::abs((x - 12) * 1.9 / 25));
    EXPECT_NEAR(image.color(x, 12).x - 1, top * top + top * 2 * (0.8 - top), 3e-3);
  }
}

TEST_F(LayeredCube, IsGivenOnTheCommandLine) {
  const auto evaluate = [&](const std::string& layers) {
    return runCevian({"eval", folder.path("cube.obj"), "--values", folder.path("values.csv"),
                      "--layers", layers, "--points", folder.write("points.csv", "0.65,0.1,0\n"),
                      "-o", folder.path("out.csv")});
  };
  ASSERT_EQ(evaluate("0.2:surface, 50%:#0000ff").status, 0);
  EXPECT_LT(largestDifference(readTable({folder.path("out.csv")}),
                              toTable(std::array{expectedAt({0.65, 0.1, 0})})),
            1e-5);
  EXPECT_TRUE(contains(evaluate("0.2").messages, "DEPTH:STOP"));
  EXPECT_TRUE(contains(evaluate("0.2:blue").messages, "#rrggbb"));
  EXPECT_TRUE(contains(evaluate("120%:1").messages, "percentage"));
}

}  // namespace
}  // namespace cevian
