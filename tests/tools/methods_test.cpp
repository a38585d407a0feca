// --method, --gradient and plot, as users meet them.
#include <gtest/gtest.h>

#include "interp/methods/method.h"
#include "renderer/io/image/image_file.h"
#include "renderer/io/table_file.h"
#include "tests/support/domains.h"
#include "tests/support/pictures.h"

namespace cevian {
namespace {

class MethodCommands : public testing::Test {
 protected:
  Outcome tabulate(const std::string& command, const std::string& domain, const std::string& points,
                   std::vector<std::string> more) const {
    more.insert(more.begin(),
                {command, domain, "--points", folder.write("points.csv", points), "-o", output});
    return runCevian(more);
  }
  double errorAgainst(size_t columns, std::vector<double> cells) const {
    return largestDifference(readTable({output}), Table::fromCells(columns, std::move(cells)));
  }

  Scratch folder;
  std::string output = folder.path("out.csv");
  std::string corner = projectPath("tests/data/reference/l_shape/domain.yaml");
  std::string prism = projectPath("tests/data/reference/l_prism/domain.obj");
  std::string cube = folder.write("cube.obj", cubeObj()),
              positions = folder.write("cube.csv", cubeCsv());
};

TEST_F(MethodCommands, EveryMethodCarriesLinearDataOnCurves) {
  const std::string circle = folder.write(
      "circle.yaml", "curves:\n- circle: {center: [0, 0], radius: 1}\n  values: ['2*x - y']\n");
  for (const std::string& method : methodNames()) {
    ASSERT_EQ(
        tabulate("eval", circle, "0.3,0.1\n", {"--method", method, "--tolerance", "1e-2"}).status,
        0)
        << method;
    EXPECT_LT(errorAgainst(1, {0.5}), 1e-4) << method;
  }
}

TEST_F(MethodCommands, HarmonicOnCurvesIsPoissonsIntegral) {
  const std::string circle = folder.write("circle.yaml",
                                          "curves:\n- circle: {center: [0, 0], radius: 1}\n  "
                                          "values: ['cos(6*pi*t)', 't < 0.5 ? 1 : 0']\n");
  const Outcome outcome =
      tabulate("eval", circle, "0.6,0\n0,0.5\n", {"--method", "harmonic", "--tolerance", "3e-3"});
  ASSERT_EQ(outcome.status, 0) << outcome.messages;
  EXPECT_LT(errorAgainst(2, {0.216, 0.5, 0, 0.5 + 2 * std::atan(0.5) / M_PI}), 3e-3);
}

TEST_F(MethodCommands, Gradients) {
  ASSERT_EQ(tabulate("eval", cube, "0.1,0.2,0.3\n", {"--values", positions, "--gradient"}).status,
            0);
  EXPECT_LT(errorAgainst(9, {1, 0, 0, 0, 1, 0, 0, 0, 1}), 1e-12);
  const std::string circle = folder.write(
      "circle.yaml", "curves:\n- circle: {center: [0, 0], radius: 3}\n  values: ['2*x - y']\n");
  ASSERT_EQ(tabulate("eval", circle, "0.3,0.1\n", {"--gradient", "--tolerance", "1e-2"}).status, 0);
  EXPECT_LT(errorAgainst(2, {2, -1}), 1e-7);
  const std::string triangle =
      folder.write("triangle.yaml", "curves:\n- polygon: [[0, 0], [2, 0], [0, 4]]\n");
  ASSERT_EQ(
      tabulate("coords", triangle, "0.3,0.1\n", {"--gradient", "--method", "max_entropy"}).status,
      0);
  EXPECT_LT(errorAgainst(6, {-0.5, -0.25, 0.5, 0, 0, 0.25}), 1e-10);
}

TEST_F(MethodCommands, RefusalsNameTheCauseAndLeaveNoFile) {
  const auto expectRefusal = [&](const Outcome& outcome, const std::string& cause) {
    EXPECT_EQ(outcome.status, 2);
    EXPECT_TRUE(contains(outcome.messages, cause));
    EXPECT_FALSE(std::filesystem::exists(output));
  };
  expectRefusal(
      tabulate("coords", corner, "0.5,0.5\n", {"--method", "wachspress"}),
      "wachspress needs a convex domain, but it is concave at vertex 4 (1, 1); use max_entropy");
  expectRefusal(tabulate("coords", prism, "0.5,0.5,0.5\n", {"--method", "wachspress"}),
                "domain.obj:");
  expectRefusal(tabulate("coords", corner, "1.2,1.2\n1.9,1.9\n", {"--method", "max_entropy"}),
                "at point 2 (1.9, 1.9), which is outside the domain's convex hull");
  expectRefusal(tabulate("coords", cube, "0,0,0\n", {"--method", "max_entropy_2"}),
                "for polygons only");
  expectRefusal(tabulate("coords", cube, "0,0,0\n", {"--method", "wachspress", "--gradient"}),
                "gradients need mean_value");
  expectRefusal(
      tabulate("coords", cube, "0,0,0\n", {"--method", "harmonic", "--time-limit", "0.01"}),
      "mean_value fits, and --time-limit 0");
}

TEST_F(MethodCommands, SlicesTakeAnyMethod) {
  const std::string image = folder.path("slice.exr");
  for (const std::string method :
       {"wachspress", "positive_mean_value", "max_entropy", "harmonic"}) {
    const Outcome outcome =
        runCevian({"slice", cube, "--values", positions, "--at", "0.5", "--size", "8", "--aov",
                   "position", "--method", method, "-o", image});
    ASSERT_EQ(outcome.status, 0) << outcome.messages;
    const Image slice = readImage({image}).image;
    EXPECT_LT(worstCovered(slice,
                           [&](int x, int y) {
                             return length(layerAt(slice, x, y, "R") - layerAt(slice, x, y, "P.X"));
                           }),
              1e-3)
        << method;
  }
}

TEST_F(MethodCommands, ShadingFollowsTheMethodAndFallsBackWithOneWarning) {
  // On a rectangle, Wachspress's weights are bilinear.
  folder.write(
      "faces.obj",
      "v 0 0 0 0 0 0\nv 3 0 0 0 0 0\nv 3 1 0 1 1 1\nv 0 1 0 0 0 0\nf 1 2 3 4\n"
      "v 0 2 0 1 1 1\nv 1 2.5 0 1 1 1\nv 2 2 0 1 1 1\nv 1 3 0 1 1 1\nf 5 6 7 8\n"
      "v 3 3 0 1 1 1\nv 2.8 2 0 1 1 1\nv 2.5 2.8 0 1 1 1\nv 2.7 2.6 0 1 1 1\nf 9 11 12 10\n");
  const std::string scene =
      folder.write("scene.yaml",
                   "image: {width: 48, height: 48, samples: 1, aovs: [albedo, position]}\n"
                   "objects: [{mesh: faces.obj, method: wachspress}]\n");
  const std::string path = folder.path("faces.exr");
  const auto errorWith = [&](const std::vector<std::string>& words, const std::string& messages) {
    EXPECT_EQ(runCevian(words).messages, messages);
    const Image image = readImage({path}).image;
    return worstCovered(image, [&](int x, int y) {
      const Vec3 p = layerAt(image, x, y, "P.X");
      return std::abs(layerAt(image, x, y, "albedo.R").x - (p.y > 1.5 ? 1 : p.x / 3 * p.y));
    });
  };
  EXPECT_LT(errorWith({"render", scene, "-o", path, "--quiet"},
                      "warning: " + folder.path("faces.obj") +
                          ":10: wachspress cannot shade a face that is concave or degenerate; "
                          "mean_value is used for this one and 1 more\n"),
            1e-5);
  EXPECT_GT(errorWith({"render", scene, "-o", path, "--quiet", "--method", "mean_value"}, ""),
            1e-3);
}

TEST_F(MethodCommands, PlotMarksNegativePartsInRed) {
  const std::string path = folder.path("plot.png");
  const Outcome outcome =
      runCevian({"plot", corner, "--vertex", "3", "--method", "mean_value,max_entropy", "--size",
                 "200", "-o", path, "--quiet"});
  ASSERT_EQ(outcome.messages, "");
  const Image image = readImage({path}).image;
  int red[2] = {}, ink[2] = {};
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      const Color color = image.color(x, y);
      red[x / 200] += color.x > color.z + 0.2 ? 1 : 0;
      ink[x / 200] += y > 200 && color.y < 0.8 ? 1 : 0;
    }
  }
  EXPECT_GT(red[0], 3000);
  EXPECT_EQ(red[1], 0);
  EXPECT_GT(ink[1], 50);
  EXPECT_TRUE(contains(runCevian({"plot", corner, "--vertex", "7", "-o", path}).messages,
                       "there is no vertex 7; the last is 6"));
}

TEST_F(MethodCommands, PlotWritesTheWeightsThemselves) {
  const std::string path = folder.path("plot.exr");
  ASSERT_EQ(
      runCevian({"plot", corner, "--vertex", "2", "--bounds", "0,0,2,2", "--size", "2", "-o", path})
          .status,
      0);
  ASSERT_EQ(tabulate("coords", corner, "1.5,0.5\n", {}).status, 0);
  const Image image = readImage({path}).image;
  EXPECT_NEAR(image.color(1, 1).x, readTable({output})(0, 1), 1e-7);
  EXPECT_EQ(image.pixel(1, 0)[3], 0);
}

}  // namespace
}  // namespace cevian
