#include <numbers>

#include "renderer/assets/fields/curves_field.h"
#include "renderer/engine/render.h"
#include "renderer/io/table_file.h"
#include "renderer/reader/scene.h"
#include "renderer/trace/ray.h"
#include "tests/support/domains.h"
#include "tests/support/numbers.h"
#include "tests/support/pictures.h"

namespace cevian {
namespace {

CurvesFile parse(const std::string& text) {
  return readCurves(InputFile{Scratch().write("c.yaml", text)}, failOnWarning);
}

CurvesFile parseSvg(const std::string& body) {
  const std::string text = "<svg viewBox='0 0 100 100'>\n" + body + "\n</svg>";
  return readCurves(InputFile{Scratch().write("c.svg", text)}, failOnWarning, Regions::kNested);
}

double areaOf(const CurvesFile& file) {
  return areaInside(file.makeDomain().regions()[0].curves.outline());
}

Table valuesAt(const CurvesFile& file, std::vector<double> points, double tolerance = 0) {
  return CurvesField(file, {.tolerance = tolerance, .warn = failOnWarning})
      .evaluate(Table::fromCells(2, std::move(points)));
}

TEST(Curves, MeetTheFlowerReference) {
  const std::filesystem::path folder = projectPath("tests/data/reference/flower");
  const Table points = readTable({folder / "points.csv"}),
              expected = readTable({folder / "mean_value.csv"});
  for (const double tolerance : {1e-2, 1e-3, 1e-5, 0.0}) {
    const CurvesField field(readCurves(InputFile{folder / "domain.yaml"}, failOnWarning),
                            {.tolerance = tolerance, .warn = failOnWarning});
    // Both channels have a range of 2.
    const double error = largestDifference(field.evaluate(points), expected) / 2;
    EXPECT_LT(error, std::max(tolerance, 1e-10));
    std::cout << "  at " << tolerance << ", the largest error is " << error << '\n';
  }
}

TEST(Curves, ShapesHaveTheirKnownAreas) {
  const std::vector<std::pair<std::string, double>> shapes = {
      {"circle: {center: [5, 1], radius: 2}", 4 * kPi},
      {"ellipse: {radii: [2, 3], rotate: 20}", 6 * kPi},
      {"parametric: {x: cos(2*pi*t)^3, y: -sin(2*pi*t)^3}", 3 * kPi / 8},
      {"spline: [[1, 0], [0, 1], [-1, 0], [0, -1]]", 41.0 / 15},
      {"path: M0 0H4V3h-4z m1 1 1 0 0 1z", 11.5},
      {"path: M-1 0Q0 2 1 0Z", 4.0 / 3},
      {"path: M0 0q1 2 2 0t2 0V-3H0z", 12},
      {"path: M0 0C0 1 1 1 1 0S2-1 2 0V-3H0z", 6},
      {"path: M1 0A1 1 0 1 1 0-1L0 0Z", 3 * kPi / 4},
      {"path: M1 0a1 1 0 00-1-1L0 0Z", kPi / 4},
      {"path: M0-2A.2.1 90 0 1 0 2Z", kPi}};
  for (const auto& [shape, area] : shapes)
    EXPECT_NEAR(areaOf(parse("curves:\n  - " + shape)), area, 1e-5) << shape;
}

TEST(Curves, ReproduceLinearData) {
  const std::string text = R"(curves:
  - {path: M-3-3C0-5 3-3 3-3V3Q0 1-3 3z, values: [2*x - y, "7"]}
  - {spline: [[0, 0], [1, 0], [0, 1]], values: [2*x - y, 7]})";
  for (const double tolerance : {0.0, 1e-2}) {
    EXPECT_LT(largestDifference(valuesAt(parse(text), {-2, 1, 2, -2}, tolerance),
                                Table::fromCells(2, {-5, 7, 6, 7})),
              1e-10);
  }
}

TEST(Curves, KeepJumpsAndCorners) {
  for (const double tolerance : {0.0, 1e-4}) {
    for (const std::string data :
         {"values: 't < 0.5 ? 1 : 3'",
          "stops: [{t: 0, value: 1}, {t: 0.5, value: 1}, {t: 0.5, value: 3}, {t: 1, value: 3}]"}) {
      const Table values = valuesAt(
          parse("curves: [{circle: {radius: 1}, " + data + "}]"),
          {0.3, 0, -std::cos(1e-3), std::sin(1e-3), -std::cos(1e-3), -std::sin(1e-3)}, tolerance);
      EXPECT_LT(largestDifference(values, Table::fromCells(1, {2, 1, 3})), 2e-4) << data;
    }
    const Table normals =
        valuesAt(parse("curves: [{polygon: [[0, 0], [0, 1], [1, 1], [1, 0]], values: [nx, ny]}]"),
                 {1e-6, 0, 0, 1e-6}, tolerance);
    EXPECT_LT(largestDifference(normals, Table::fromCells(2, {0, -1, -1, 0})), 1e-8);
  }
}

TEST(Curves, FaultsNameTheCurveAndThePlace) {
  const std::string first = "curves:\n  - {circle: {radius: 1}, values: x}\n  - ";
  const std::vector<std::pair<std::string, std::string>> faults = {
      {"{circle: {center: [1, 0], radius: 1}, values: x}",
       "c.yaml:3:5: curve 2 crosses curve 1 at (0.5, "},
      {"{path: M2 0L3 0 3 1, values: x}",
       "c.yaml:3:12: curve 2 is open: it starts at (2, 0) and ends at (3, 1)"},
      {"{parametric: {x: 3 + t, y: t^2}, values: x}", "c.yaml:3:5: curve 2 is open"},
      {"{circle: {radius: 2}, values: sqrt(0.5 - t)}",
       "c.yaml:3:5: value 1 of curve 2 is NaN at t = 0.5"},
      {"{circle: {radius: 2}, values: z}", "c.yaml:3:35: in the expression 'z'"},
      {"{circle: {radius: 2}, values: t = 1}", "write == to compare"},
      {"{circle: {radius: 2}, values: '0,5'}", "a comma outside"},
      {"{circle: {radius: 2}, values: [x, y]}",
       "curve 2 has 2 channels of data, but curve 1 has 1"},
      {"{path: M2 0L3 0 3 Z, values: x}", "expected a number at character 12 of the path"},
      {"{circel: {radius: 2}}", "did you mean 'circle'?"}};
  for (const auto& fault : faults) {
    EXPECT_TRUE(contains(errorOf([&] { parse(first + fault.first).makeDomain(); }), fault.second));
  }
}

TEST(Svg, AppliesTransformsAndTurnsYUp) {
  const CurvesFile file = parseSvg(
      "<g transform='translate(10,20) scale(2)'><rect width='10' height='5' transform='rotate(90 5 "
      "0)'/></g>");
  const Box2 box = file.makeDomain().cover().bounds();
  EXPECT_LT(length(box.low - Vec2{10, 70}) + length(box.high - Vec2{20, 90}), 1e-12);
  EXPECT_NEAR(areaOf(parseSvg("<rect width='20' height='10' rx='3' transform='skewX(30)'/>")),
              200 - (4 - kPi) * 9, 1e-4);
  EXPECT_NEAR(areaOf(parseSvg("<defs><ellipse id='e' rx='2' ry='1'/></defs><use href='#e' "
                              "x='9'/><use href='#e'/><circle r='2' display='none'/>")),
              4 * kPi, 1e-5);
}

TEST(Svg, TakesColoursFromStrokeOrFill) {
  const std::vector<std::pair<std::string, Color>> drawings = {
      {"<circle r='9' cy='100' fill='red' stroke='#00f'/>", {0, 0, 1}},
      {"<g fill='Lime'><circle r='9' cy='100'/></g>", {0, 1, 0}},
      {"<circle r='9' cy='100' fill='red' style='stroke:none; fill: rgb(100%, 255, 0)'/>",
       {1, 1, 0}},
      {"<style>/* c */ .a, .b {fill:#808080}</style><circle class='x b' fill='red' r='9' "
       "cy='100'/>",
       grey(0.2158605)}};
  for (const auto& [body, color] : drawings) {
    EXPECT_LT(largestDifference(valuesAt(parseSvg(body), {1, 1}), toTable({&color, 1})), 1e-6)
        << body;
  }
  EXPECT_TRUE(
      contains(errorOf([] { parseSvg("<path d='M0 0 9 0 9 9' fill='none' stroke='red'/>"); }),
               "c.svg:2: the <path> on line 2 is open"));
}

const std::string kFromAbove = R"(
image: {width: 48, height: 48, samples: 1, aovs: [position, normal, albedo, uv]}
camera: {type: orthographic, position: [0, 0, 9], direction: [0, 0, -1], height: 2.4}
)";

TEST(CurvesInScenes, AFlatShapeHasItsHolesAndItsData) {
  const Image image = renderText(Scratch(), kFromAbove + R"(objects:
  - curves: [{circle: {radius: 1}, values: [x*x, y, "0"]}, {circle: {radius: 0.4}, values: [x*x, y, "0"]}])");
  for (int i = 0; i < 48 * 48; ++i) {
    const int x = i % 48, y = i / 48;
    const double radius = std::hypot(x - 23.5, y - 23.5) * 0.05;
    EXPECT_EQ(image.pixel(x, y)[3], radius > 0.4 && radius < 1 ? 1 : 0);
  }
  EXPECT_LT(worstCovered(image,
                         [&](int x, int y) {
                           return std::abs(layerAt(image, x, y, "albedo.R").y -
                                           layerAt(image, x, y, "P.X").y);
                         }),
            1e-5);
}

TEST(CurvesInScenes, HeightsBlendsAndBumpsFollowLinearData) {
  const Vec3 tilted = normalized(Vec3{-0.5, 0.25, 1});
  for (const std::string scene :
       {"objects: [{surface: height, height: 0.5, resolution: 30, curves: [{circle: {radius: 1}, "
        "values: x - y/2}]}]",
        "objects: [{surface: blend, resolution: 30, curves: [{circle: {radius: 2}, values: [x/2, "
        "y/2, x/4 - y/8]}]}]",
        "fields: {f: {bounds: [-2, -2, 2, 2], curves: [{circle: {radius: 4}, values: x - y/2}]}}\n"
        "objects: [{shape: plane, transform: {rotate: [90, 0, 0]}, material: {bump: {field: f, "
        "height: 0.25}}}]"}) {
    const Image image = renderText(Scratch(), kFromAbove + scene);
    EXPECT_LT(
        worstCovered(image,
                     [&](int x, int y) { return length(layerAt(image, x, y, "N.X") - tilted); }),
        1e-5)
        << scene;
  }
}

TEST(CurvesInScenes, AProgressiveRenderResumesItsSumsAndEndsWithinTolerance) {
  const Scratch folder;
  const std::string text = kFromAbove + R"(
fields: {f: {bounds: fit, curves: [{circle: {radius: 1}, values: [sin(10*pi*t), t*(1 - t), "1"]}], outside: 0}}
objects: [{shape: plane, transform: {rotate: [90, 0, 0]}, material: {color: {field: f}}}])";
  const Image exact = renderText(folder, text, {"fields.f.tolerance=0"});
  Scene scene = readScene({folder.path("scene.yaml")}, {}, failOnWarning);
  std::vector<double> errors;
  renderProgressively(scene, [&](const Image& image) {
    errors.push_back(worstCovered(image, [&](int x, int y) {
      return length(layerAt(image, x, y, "albedo.R") - layerAt(exact, x, y, "albedo.R"));
    }));
  });
  ASSERT_EQ(errors.size(), 4);
  EXPECT_GT(errors[0], 10 * errors[3]);
  EXPECT_LT(errors[3], 2e-3);
  EXPECT_GE(scene.curvesFields[0]->resumedBatches(), 3 * 4);
}

}  // namespace
}  // namespace cevian
