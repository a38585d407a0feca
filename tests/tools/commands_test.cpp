#include <sstream>

#include "renderer/io/image/image_file.h"
#include "renderer/io/image/palette.h"
#include "renderer/io/table_file.h"
#include "tests/support/domains.h"
#include "tests/support/pictures.h"
#include "tools/cevian/console.h"

namespace cevian {
namespace {

class Commands : public testing::Test {
 protected:
  Image slice(std::vector<std::string> options, const std::string& output = "out.exr") const {
    options.insert(options.begin(), {"slice", cube, "--values", values, "-o", folder.path(output)});
    const Outcome outcome = runCevian(options);
    EXPECT_EQ(outcome.status, 0) << outcome.messages;
    return read(output);
  }
  Image read(const std::string& name) const { return readImage({folder.path(name)}).image; }

  Scratch folder;
  std::string cube = folder.write("cube.obj", cubeObj()),
              values = folder.write("values.csv", cubeCsv());
  std::string out = folder.path("out.csv");
};

TEST_F(Commands, EachHasHelpWithAnExample) {
  for (const std::string name : {"render", "slice", "bake", "merge", "coords", "eval", "diff"}) {
    const Outcome outcome = runCevian({name, "--help"});
    EXPECT_EQ(outcome.status, 0);
    EXPECT_TRUE(contains(outcome.results, "Examples:\n  cevian " + name));
  }
}

TEST_F(Commands, AWrongCallGivesStatus2AndNoFile) {
  const std::string png = folder.path("out.png"), points = folder.write("p.csv", "0,0\n");
  const std::vector<std::pair<std::vector<std::string>, std::string>> calls = {
      {{}, "render"},
      {{"rendre"}, "did you mean 'render'"},
      {{"slice", cube}, "--output is required"},
      {{"slice", cube, "-o", png, "--sise", "4"}, "did you mean '--size'"},
      {{"slice", cube, "-o", png, "--size", "0"}, "--size: expected a whole number"},
      {{"slice", cube, "-o", png, "--tolerance", "nan"}, "--tolerance: expected a number"},
      {{"slice", cube, "-o", png, "--at", "0", "--count", "2"}, "only one of"},
      {{"eval", cube, "--points", values, "-o", out}, "no vertex colours"},
      {{"slice", cube, "-o", png, "--values", points}, "has 1 rows"},
      {{"slice", cube, "-o", cube + "/out.png"}, "is not a folder"},
      {{"slice", cube, "-o", out}, "end the name in .png"},
      {{"coords", cube, "--points", points, "-o", out}, "2 columns"},
      {{"coords", cube, "--points", points, "-o", out, "--method", "mean"},
       "did you mean 'mean_value'"},
      {{"render", folder.path("gone.yaml"), "-o", png}, "gone.yaml"},
      {{"diff", png, png}, "out.png"}};
  for (const auto& [words, message] : calls) {
    const Outcome outcome = runCevian(words);
    EXPECT_EQ(outcome.status, 2) << message;
    EXPECT_TRUE(contains(outcome.messages, message));
  }
  EXPECT_EQ(folder.names(), (std::vector<std::string>{"cube.obj", "p.csv", "values.csv"}));
}

TEST_F(Commands, CoordsFollowTheFilesVertexOrder) {
  folder.write("cube.obj", "v 7 7 7\n" + cubeObj(1, 2));
  ASSERT_EQ(runCevian({"coords", cube, "--points", folder.write("p.csv", "x,y,z\n1,-1,-1\n0,1,1\n"),
                       "-o", out})
                .status,
            0);
  EXPECT_EQ(readBytes(out), "0,0,1,0,0,0,0,0,0\n0,0,0,0,0,0,0,0.5,0.5\n");
}

TEST_F(Commands, EvalTakesMeshesAndCurves) {
  const std::string points = folder.write("p.csv", "0.1,0.2,-0.7\n3,4,5\n");
  ASSERT_EQ(runCevian({"eval", cube, "--values", values, "--points", points, "-o", out}).status, 0);
  EXPECT_LT(largestDifference(readTable({out}), readTable({points})), 1e-11);
  const std::string curves =
      folder.write("c.yaml", "curves: [{polygon: [[0, 0], [4, 0], [0, 4]], values: [0, 4, 8]}]");
  ASSERT_EQ(
      runCevian({"eval", curves, "--points", folder.write("p.csv", "1,2\n"), "-o", out}).status, 0);
  EXPECT_NEAR(readTable({out})(0, 0), 5, 1e-14);
}

TEST_F(Commands, SlicePlacesPixelsAtHalfSteps) {
  const Image image =
      slice({"--axis", "z", "--at", "-0.5", "--size", "8", "--bounds", "-2,-1,2,1"});
  ASSERT_EQ(image.height(), 4);
  EXPECT_EQ(meanOf(image, "A"), 0.5);
  EXPECT_LT(length(image.color(2, 0) - Vec3{-0.75, 0.75, -0.5}), 1e-6);
  EXPECT_EQ(image.color(1, 0), Vec3{});
}

TEST_F(Commands, SliceMakesNoFieldForAPartThatItMisses) {
  // Wachspress coordinates refuse a concave part, here a dented tetrahedron above the plane.
  const std::string dented =
      "v 0 0 3 1 1 1\nv 1 0 3 1 1 1\nv 0 1 3 1 1 1\nv 0 0 4 1 1 1\nv 0.1 0.1 3.1 0 0 0\n"
      "f 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 5\nf 3 4 5\nf 4 2 5\n"
      "v 0 0 0 1 0 0\nv 1 0 0 1 0 0\nv 0 1 0 1 0 0\nv 0 0 1 1 0 0\n"
      "f 6 8 7\nf 6 7 9\nf 6 9 8\nf 7 8 9\n";
  const auto sliceAt = [&](const std::string& height) {
    return runCevian({"slice", folder.write("two.obj", dented), "--method", "wachspress", "--at",
                      height, "--size", "8", "-o", folder.path("two.exr")});
  };
  ASSERT_EQ(sliceAt("0.2").status, 0);
  EXPECT_LT(length(readImage({folder.path("two.exr")}).image.color(1, 6) - Vec3{1, 0, 0}), 1e-6);
  EXPECT_NE(sliceAt("3.05").status, 0);
}

TEST_F(Commands, SliceHoldsTheFieldAtItsPositions) {
  for (const std::vector<std::string>& plane :
       std::vector<std::vector<std::string>>{{"--axis", "x", "--at", "1"},
                                             {"--axis", "y", "--at", "-1"},
                                             {"--normal", "1,2,-3", "--point", "0.1,0,0.2"}}) {
    std::vector<std::string> options = {"--size", "20", "--aov", "position"};
    options.insert(options.end(), plane.begin(), plane.end());
    const Image image = slice(options);
    EXPECT_LT(worstCovered(image,
                           [&](int x, int y) {
                             return length(image.color(x, y) - layerAt(image, x, y, "P.X"));
                           }),
              1e-6)
        << plane[1];
  }
}

TEST_F(Commands, SliceMakesStacksAndSheets) {
  ASSERT_EQ(runCevian({"slice", cube, "--values", values, "--count", "4", "--size", "5", "-o",
                       folder.path("s/%02d.exr")})
                .status,
            0);
  EXPECT_NEAR(meanOf(read("s/00.exr"), "B"), -0.75, 1e-6);
  EXPECT_NEAR(meanOf(read("s/03.exr"), "B"), 0.75, 1e-6);
  const Image sheet = slice({"--count", "4", "--size", "5", "--sheet"});
  ASSERT_EQ(sheet.width(), 10);
  EXPECT_NEAR(sheet.color(2, 7).z, 0.25, 1e-6);
}

TEST_F(Commands, SliceColoursScalarsOnlyForViewing) {
  folder.write("values.csv", "0\n8\n0\n8\n0\n8\n0\n8\n");
  EXPECT_NEAR(slice({"--size", "4"}).color(1, 1).x, 3, 1e-6);
  const Image picture = slice({"--size", "8", "--bounds", "-2,-2,2,2"}, "out.png");
  EXPECT_LT(length(srgbToLinear(picture.color(3, 3)) - Colormap().at(3.0 / 8)), 0.01);
  EXPECT_EQ(meanOf(picture, "A"), 0.25);
}

TEST_F(Commands, RenderWritesTheSameFileOnAnyThreads) {
  const std::string scene = folder.write(
      "s.yaml", "image: {width: 70, height: 40, aovs: [uv, depth]}\nobjects: [{shape: torus}]");
  for (const std::string threads : {"1", "3"}) {
    const Outcome outcome =
        runCevian({"render", "--set", "image.height=50", scene, "-o", folder.path(threads + ".exr"),
                   "--samples", "2", "--set", "image.seed=3", "--threads", threads, "--quiet"});
    EXPECT_EQ(outcome.messages, "");
  }
  EXPECT_EQ(readBytes(folder.path("1.exr")), readBytes(folder.path("3.exr")));
  EXPECT_EQ(read("1.exr").height(), 50);
  EXPECT_EQ(read("1.exr").channelNames(),
            (std::vector<std::string>{"R", "G", "B", "A", "Z", "uv.U", "uv.V"}));
}

TEST(ProgressBar, ShowsTheTimeLeftOnlyOnATerminal) {
  for (const bool isTerminal : {true, false}) {
    std::ostringstream shown;
    ProgressBar({shown, shown, isTerminal}, ProgressBar::Clock::now() - std::chrono::hours(1))
        .part(0.5)(0.5);
    EXPECT_EQ(bool(contains(shown.str(), " 25%  180:")), isTerminal) << shown.str();
  }
}

}  // namespace
}  // namespace cevian
