#include <numbers>

#include "renderer/assets/assets.h"
#include "renderer/io/image/image_file.h"
#include "renderer/io/table_file.h"
#include "tests/support/pictures.h"

namespace cevian {
namespace {

TEST(Refine, WritesTheFieldAtPixelCentresAndAllItsExtras) {
  const Scratch folder;
  const std::string curves =
      folder.write("c.yaml", "curves: [{circle: {radius: 1}, values: [x + 2*y, y]}]");
  const Outcome outcome = runCevian({"refine",       curves,
                                     "--size",       "40",
                                     "--bounds",     "-2,-1,2,1",
                                     "-o",           folder.path("f.exr"),
                                     "--stats",      folder.path("s.json"),
                                     "--plot",       folder.path("p.svg"),
                                     "--lic",        folder.path("l.png"),
                                     "--mesh",       folder.path("m.obj"),
                                     "--resolution", "20",
                                     "--height",     "3",
                                     "--snapshots",  folder.path("step%d.png")});
  ASSERT_EQ(outcome.status, 0) << outcome.messages;
  const Image image = readImage({folder.path("f.exr")}).image;
  ASSERT_EQ(image.height(), 20);
  for (int i = 0; i < 800; ++i) {
    const int x = i % 40, y = i / 40;
    const Vec2 p = {(x - 19.5) / 10, (9.5 - y) / 10};
    const double inside = length(p) < 1 ? 1 : 0;
    EXPECT_EQ(image.pixel(x, y)[3], inside);
    EXPECT_LT(length(image.color(x, y) - Vec3{p.x + 2 * p.y, p.y, 0} * inside), 1e-6);
  }
  EXPECT_TRUE(contains(readBytes(folder.path("s.json")), "\"converged\": true"));
  EXPECT_TRUE(
      contains(readBytes(folder.path("s.json")), "{\"vertices\": 32, \"error_estimate\": "));
  EXPECT_TRUE(contains(readBytes(folder.path("p.svg")), "</svg>"));
  EXPECT_EQ(readImage({folder.path("step1.png")}).image.width(), 40);
  const auto model = Assets(failOnWarning).model({folder.path("m.obj")});
  EXPECT_GT(model->mesh().faces.size(), 500);
  for (const Vec3& p : model->mesh().positions) EXPECT_NEAR(p.z, 3 * (p.x + 2 * p.y), 1e-9);
}

/// Runs the command on a file with this text, and returns the picture as it is stored.
Image refined(const Scratch& folder, const std::string& curves, std::vector<std::string> words,
              const std::string& output = "f.png") {
  words.insert(words.begin(),
               {"refine", folder.write("c.yaml", curves), "-o", folder.path(output)});
  const Outcome outcome = runCevian(words);
  EXPECT_EQ(outcome.status, 0) << outcome.messages;
  return readImage({folder.path(output)}).image;
}

/// The square has a hole for the disc. Where two shapes abut, each keeps its own colour.
const std::string kRedInBlue = R"(regions: painted
curves:
  - {path: "M-2-2H2V2H-2Z M1 0A1 1 0 0 1-1 0A1 1 0 0 1 1 0Z", values: "#0000ff"}
  - {circle: {radius: 1}, values: "#ff0000"})";

TEST(Refine, SmoothsEdgesByTheirAreasWithoutSeams) {
  const Scratch folder;
  const std::vector<std::string> frame = {"--size", "50", "--bounds", "-2.53,-2.5,2.47,2.5"};
  const Image image = refined(folder, kRedInBlue, frame);
  const Image floats = refined(folder, kRedInBlue, frame, "f.exr");
  for (int i = 0; i < 2500; ++i) {
    const int x = i % 50, y = i / 50;
    double covered = 0, red = 0;
    for (int row = 0; row < 40; ++row) {
      for (int column = 0; column < 40; ++column) {
        const Vec2 p = {-2.53 + (x + (column + 0.5) / 40) / 10, 2.5 - (y + (row + 0.5) / 40) / 10};
        covered += std::max(std::abs(p.x), std::abs(p.y)) < 2 ? 1.0 / 1600 : 0;
        red += length(p) < 1 ? 1.0 / 1600 : 0;
      }
    }
    ASSERT_NEAR(image.pixel(x, y)[3], covered, 0.003) << x << ", " << y;
    if (covered == 0) continue;
    EXPECT_LT(length(srgbToLinear(image.color(x, y)) - Color{red, 0, 1 - red}), 0.02);
    for (const float sample : floats.pixel(x, y)) EXPECT_TRUE(sample == 0 || sample == 1);
  }
}

TEST(Refine, CutsSmoothEdgesOffAtThePicturesBounds) {
  const Scratch folder;
  const Image image =
      refined(folder, "curves: [{polygon: [[-9, -9], [9, -9], [-9, 9]], values: 1}]",
              {"--size", "4", "--bounds", "-1,-1,1,1"});
  for (int i = 0; i < 16; ++i)
    EXPECT_NEAR(image.pixel(i % 4, i / 4)[3], i % 4 < i / 4 ? 1 : i % 5 == 0 ? 0.5 : 0, 0.003);
}

/// The cushion with the slope 1 on the unit disc. There the sum of weights is the integral of the
/// distance to the circle over the angle, divided by 1 - r².
double discCushion(double radius) {
  double sum = 0;
  for (int i = 0; i < 400; ++i)
    sum += std::sqrt(1 - std::pow(radius * std::sin(std::numbers::pi * (i + 0.5) / 400), 2)) / 400;
  return (1 - radius * radius) / (std::numbers::pi * sum);
}

/// The normal of that cushion, times `slope`.
Vec3 discNormal(Vec2 p, double slope) {
  const double r = std::min(length(p), 1.0);
  const Vec2 tilt = normalized(p) * (slope * (discCushion(r - 1e-5) - discCushion(r)) / 1e-5);
  return normalized(Vec3{tilt.x, tilt.y, 1});
}

TEST(Refine, InflatesEachRegionAndKeepsItsColours) {
  const Scratch folder;
  const Image colors =
      refined(folder, kRedInBlue,
              {"--inflate", "1.5", "--size", "50", "--bounds", "-2.5,-2.5,2.5,2.5", "--mesh",
               folder.path("m.obj"), "--resolution", "40", "--normal-map", folder.path("n.png")});
  EXPECT_EQ(colors.color(25, 25), (Color{1, 0, 0}));
  const auto model = Assets(failOnWarning).model({folder.path("m.obj")});
  const Mesh& mesh = model->mesh();
  ASSERT_EQ(mesh.colors.size(), mesh.positions.size());
  size_t inDisc = 0;
  for (size_t corner = 0; corner < mesh.cornerVertices.size(); ++corner) {
    const Vec3 p = mesh.positions[mesh.cornerVertices[corner]];
    const Color color = mesh.colors[mesh.cornerVertices[corner]];
    const double r = length(Vec2{p.x, p.y}), toFrame = 2 - std::max(std::abs(p.x), std::abs(p.y));
    ASSERT_EQ(p.z > 0, std::abs(r - 1) > 1e-3 && toFrame > 1e-3);
    ASSERT_LT(length(color - (color.x > 0.5 ? Color{1, 0, 0} : Color{0, 0, 1})), 1e-9);
    ASSERT_TRUE(color.x > 0.5 ? r < 1.001 : r > 0.999);
    if (color.x < 0.5) continue;
    ++inDisc;
    ASSERT_NEAR(p.z, 1.5 * discCushion(std::min(r, 1.0)), 5e-4);
    ASSERT_LT(length(mesh.normals[mesh.cornerNormals[corner]] - discNormal({p.x, p.y}, 1.5)), 0.02);
  }
  EXPECT_GT(inDisc, 1500);

  EXPECT_EQ(readBytes(folder.path("n.png"))[24], 16);  // The header's depth in bits.
  const Image map = readImage({folder.path("n.png")}).image;
  EXPECT_LT(length(map.color(0, 0) - Vec3{0.5, 0.5, 1}), 2e-5);
  for (int i = 0; i < 2500; ++i) {
    const int x = i % 50, y = i / 50;
    const Vec2 p = {(x - 24.5) / 10, (24.5 - y) / 10};
    if (length(p) > 0.9) continue;
    ASSERT_LT(length(map.color(x, y) * 2 - grey(1) - discNormal(p, 1.5)), 2e-3);
  }
}

TEST(Refine, ACushionNarrowerThanAPixelIsFlatInTheNormalMap) {
  const Scratch folder;
  refined(folder, "curves: [polygon: [[-20, 0.3], [20, 0.3], [20, 0.7], [-20, 0.7]]]",
          {"--inflate", "1", "--size", "4", "--bounds", "-2,-2,2,2", "--normal-map",
           folder.path("n.png")});
  const Image map = readImage({folder.path("n.png")}).image;
  EXPECT_LT(length(map.color(1, 1) - Vec3{0.5, 0.5, 1}), 1e-3);
}

TEST(Refine, ScenesInflateSurfacesAndBumps) {
  const Scratch folder;
  const std::string scene = R"(
image: {width: 20, height: 20, samples: 1, aovs: [normal, albedo, position]}
camera: {type: orthographic, position: [0, 0, 9], direction: [0, 0, -1], height: 1.2}
fields:
  disc: {curves: [{circle: {radius: 50}, values: "#ff0000"}], inflate: 2, bounds: fit}
)";
  folder.write("q.obj",
               "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\n"
               "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n");
  for (const char* object :
       {"{curves: [{circle: {radius: 1}, values: '#ff0000'}], inflate: 2, resolution: 60}",
        "{mesh: q.obj, material: {color: {field: disc}, bump: {field: disc}}}"}) {
    const Image image =
        renderText(folder, std::string(scene).append("objects:\n  - ").append(object));
    const auto miss = [&](int x, int y) {
      const Vec3 p = layerAt(image, x, y, "P.X");
      return length(layerAt(image, x, y, "N.X") - discNormal({p.x, p.y}, 2)) +
             length(layerAt(image, x, y, "albedo.R") - Color{1, 0, 0});
    };
    EXPECT_LT(worstCovered(image, miss), 5e-3) << object;
  }
}

TEST(Refine, ABlendWithSlopesHasTheTangentPlanesOfItsRim) {
  // The patch fills a hole in the unit sphere, and the camera looks at a bit of its rim.
  const Image image = renderText(Scratch(), R"(
image: {width: 4, height: 40, samples: 1, aovs: [normal, position]}
camera: {type: orthographic, position: [0.5985, 0, 9], direction: [0, 0, -1], height: 0.02}
objects:
  - curves: [{circle: {radius: 2}, values: [0.3*x, 0.3*y, 0.8], slopes: [0.3*nx, 0.3*ny, -0.225]}]
    surface: blend
    resolution: 100)");
  const auto miss = [&](int x, int y) {
    return length(layerAt(image, x, y, "N.X") - layerAt(image, x, y, "P.X"));
  };
  EXPECT_LT(worstCovered(image, miss), 0.02);
}

TEST(Refine, SlopesComeInEveryFormOfValues) {
  const Scratch folder;
  const std::string points = folder.write("p.csv", "0.5,1e-7\n");
  const auto evaluate = [&](const std::string& slopes, const std::string& method = "mean_value") {
    const std::string curves =
        "curves:\n  - {polygon: [[0, 0], [2, 0], [2, 2], [0, 2]], "
        "values: [[0, 1], [3, 0], [1, 1], [2, 5]], slopes: " +
        slopes + "}";
    return runCevian({"eval", folder.write("c.yaml", curves), "--points", points, "--gradient",
                      "--method", method, "-o", folder.path("g.csv")});
  };
  const std::vector<std::pair<std::string, Vec2>> forms = {
      {"2", {2, 2}},
      {"[2, 3]", {2, 3}},
      {"[x, ny]", {0.5, -1}},
      {"[[0, 1], [4, 1], [0, 0], [0, 0]]", {1, 1}},
      {"[0, 4, 0, 0]", {1, 1}},
      {"[{t: 0, value: [0, 8]}, {t: 0.5, value: [8, 0]}]", {1, 7}}};
  for (const auto& [slopes, outward] : forms) {
    ASSERT_EQ(evaluate(slopes).status, 0) << slopes;
    const Table gradients = readTable({folder.path("g.csv")});
    EXPECT_LT(length(Vec2{gradients(0, 1), gradients(0, 3)} + outward), 1e-4) << slopes;
  }
  EXPECT_TRUE(contains(evaluate("[x, y, t]").messages,
                       "c.yaml:2:5: curve 1 has 'slopes' for 3 channels, but values for 2"));
  EXPECT_TRUE(contains(evaluate("log(x - 1)").messages, "c.yaml:2:5: slope 1 of curve 1 is NaN"));
  EXPECT_TRUE(contains(evaluate("0", "harmonic").messages, "slopes need mean_value"));
}

TEST(Refine, WarnsWhenTheBudgetEnds) {
  const Scratch folder;
  const Outcome outcome = runCevian(
      {"refine", folder.write("c.yaml", "curves: [{circle: {radius: 1}, values: sin(2000*pi*t)}]"),
       "--size", "16", "--max-vertices", "500", "-o", folder.path("f.png")});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_TRUE(contains(outcome.messages,
                       "was not reached within the vertex budget; the estimated error is "));
}

TEST(Refine, BadInputLeavesNothing) {
  const Scratch folder;
  const Outcome outcome = runCevian(
      {"refine", folder.write("c.yaml", "curves: [{circle: {radius: 1}, values: log(x)}]"), "-o",
       folder.path("f.png"), "--stats", folder.path("s.json")});
  EXPECT_EQ(outcome.status, 2);
  EXPECT_EQ(folder.names(), std::vector<std::string>{"c.yaml"});
}

}  // namespace
}  // namespace cevian
