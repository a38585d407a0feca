// Files as other programs write them, through whole commands.

#include <fmt/format.h>
#include <cstring>

#include "renderer/io/image/image_file.h"
#include "renderer/io/mesh/mesh_file.h"
#include "renderer/io/table_file.h"
#include "tests/support/domains.h"
#include "tests/support/pictures.h"
#include "tests/support/soup.h"

namespace cevian {
namespace {

class RealFiles : public testing::Test {
 protected:
  /// Words that end in a file's extension are paths in the folder. Returns what the command says.
  std::string run(std::vector<std::string> words) const {
    for (std::string& word : words) {
      if (const size_t dot = word.rfind('.');
          dot != word.npos && word.find('=') == word.npos && std::isalpha(word[dot + 1]) != 0)
        word = folder.path(word);
    }
    const Outcome outcome = runCevian(words);
    EXPECT_EQ(outcome.status, 0) << outcome.messages;
    return outcome.results + outcome.messages;
  }
  Table table(std::vector<std::string> words, const std::string& points) {
    folder.write("points.csv", points);
    words.insert(words.end(), {"--points", "points.csv", "-o", "out.csv"});
    messages = run(words);
    return readTable({folder.path("out.csv")});
  }
  Image image(const std::string& name) const { return readImage({folder.path(name)}).image; }

  Scratch folder;
  std::string messages;
};

TEST_F(RealFiles, PicturesAndTablesKeepPartsApart) {
  const Soup stack = Soup()
                         .addBox({}, {4, 1, 4})
                         .paint({1, 0, 0})
                         .addBox({1, 1.001, 1}, {3, 2, 3})
                         .paint({0, 0, 1});
  folder.write("a.obj", stack.obj());
  EXPECT_FALSE(contains(run({"slice", "a.obj", "--size", "64", "-o", "a.exr"}), "warning"));
  const Image slice = image("a.exr");
  EXPECT_EQ(
      worstCovered(slice,
                   [&](int x, int y) {
                     return length(slice.color(x, y) - (y < 16 ? Vec3{0, 0, 1} : Vec3{1, 0, 0}));
                   }),
      0);
  EXPECT_EQ(table({"eval", "a.obj"}, "2,0.5,2")(0, 0), 1);
  EXPECT_EQ(table({"eval", "a.obj", "--shells", "together"}, "2,0.5,2")(0, 0), 1);
  EXPECT_GT(std::abs(table({"eval", "a.obj", "--shells", "together", "--method", "mean_value"},
                           "2,0.5,2")(0, 0) -
                     1),
            0.01);
  EXPECT_TRUE(contains(run({"info", "a.obj"}), "Part 2"));
}

TEST_F(RealFiles, TheWindingMayDecideWhatIsACavity) {
  folder.write("a.obj",
               Soup().addCube({}, 3).paint({1, 0, 0}).addCube({1, 1, 1}).paint({0, 0, 1}).obj());
  EXPECT_EQ(table({"eval", "a.obj", "--nested", "by_winding"}, "0.9,1.5,1.5")(0, 2), 0);
  EXPECT_GT(table({"eval", "a.obj"}, "0.9,1.5,1.5")(0, 2), 0.5);
}

TEST_F(RealFiles, ColoursBetweenCurvesStayInRangeAndNumbersDoNot) {
  const auto between = [&](const std::string& low, const std::string& high,
                           const std::string& tolerance) {
    folder.write("u.yaml",
                 "curves: [{polygon: [[0, 0], [2.05, 0], [2.05, 5], [1.05, 5], [1.05, 1], [1, 1], "
                 "[1, 5], [0, 5]], stops: [{t: 0.1, value: " +
                     low + "}, {t: 0.2, value: " + high + "}, {t: 0.45, value: " + high +
                     "}, {t: 0.6, value: " + low + "}]}]");
    return table({"eval", "u.yaml", "--tolerance", tolerance}, "0.7,4")(0, 0);
  };
  for (const char* tolerance : {"0", "1e-3"}) {
    EXPECT_EQ(between("'#000000'", "'#ffffff'", tolerance), 0);
    EXPECT_LT(between("0", "1", tolerance), -0.1);
  }
}

TEST_F(RealFiles, ABakeIsDenseAcrossABuriedWall) {
  for (const double start : {0.7, 1.0}) {
    folder.write("a.obj", Soup().addCube().addBox({start, 0, 0}, {2, 1, 1}).paint({1, 0, 0}).obj());
    run({"bake", "a.obj", "--size", "27", "-o", "a.vol", "--density", "density.vol"});
    const std::string bytes = readBytes(folder.path("density.vol"));
    std::array<int32_t, 3> counts = {};
    std::memcpy(counts.data(), &bytes[8], sizeof counts);
    const int middleRow = (counts[2] / 2 * counts[1] + counts[1] / 2) * counts[0];
    for (int x = 4; x < 23; ++x) {
      float density = 0;
      std::memcpy(&density, &bytes[48 + 4 * (middleRow + x)], sizeof density);
      EXPECT_EQ(density, 1) << start << ", " << x;
    }
  }
}

TEST_F(RealFiles, AModelIsCutInAStudioWithItsOutwardColours) {
  Soup twoSided = Soup().addCube().turn(0, 1).paint({0, 0, 1}).addCube().paint({1, 0, 0});
  folder.write("a.obj", twoSided.obj());
  run({"render", "a.obj", "--cut", "x", "--samples", "1", "--set", "image.width=60", "--set",
       "image.height=45", "--set", "image.aovs=[albedo, position]", "-o", "a.exr"});
  const Image picture = image("a.exr");
  int cap = 0, skin = 0;
  EXPECT_LT(
      worstCovered(
          picture,
          [&](int x, int y) {
            const Vec3 p = layerAt(picture, x, y, "P.X");
            if (p.y < 0) return 0.0;
            ++(p.x > 0.4999 ? cap : skin);
            return std::max(p.x - 0.5, length(layerAt(picture, x, y, "albedo.R") - Vec3{1, 0, 0}));
          }),
      1e-5);
  EXPECT_GT(cap, 300);
  EXPECT_GT(skin, 100);
  EXPECT_EQ(meanOf(picture, "A"), 1);
}

TEST_F(RealFiles, HarmlessFaultsAreToldOnlyByInfo) {
  folder.write("clean.obj", cubeObj());
  const Table expected = table({"coords", "clean.obj"}, "0.1,0.2,0.3");
  for (const auto& [extra, warning] :
       {std::pair("vn nan 0 0\n", "a normal is not finite"),
        std::pair("vn -1.#IND00 -1.#IND00 -1.#IND00\n", "a normal is not finite"),
        std::pair("v nan nan nan\n", "no face uses it"),
        std::pair("f 1 2\n", "fewer than three corners")}) {
    folder.write("a.obj", cubeObj() + extra);
    const Table weights = table({"coords", "a.obj"}, "0.1,0.2,0.3");
    EXPECT_TRUE(std::ranges::equal(weights.cells().first(8), expected.cells())) << extra;
    EXPECT_FALSE(contains(messages, "warning"));
    EXPECT_TRUE(contains(run({"info", "a.obj"}), warning));
  }
  folder.write(
      "a.ply",
      "ply\nformat ascii 1.0\nelement vertex 5\nproperty float x\nproperty float y\n"
      "property float z\nelement face 4\nproperty list uchar int vertex_indices\n"
      "end_header\n0 0 0\n1 0 0\n0 1 0\n0 0 1\nnan 0 0\n3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3\n");
  EXPECT_LT(largestDifference(table({"coords", "a.ply"}, "0.1,0.2,0.3"),
                              Table::fromCells(5, {0.4, 0.1, 0.2, 0.3, 0})),
            1e-12);
  EXPECT_TRUE(contains(run({"info", "a.ply"}), "no face uses it"));
}

TEST_F(RealFiles, TablesMayComeFromADataFrame) {
  folder.write("a.obj", cubeObj());
  folder.write("values.csv", ",x\n0,-1\n1,1\n2,-1\n3,1\n4,-1\n5,1\n6,-1\n7,1\n");
  for (const char* points :
       {",x,y,z\n0,0.3,0.1,0.2\n", "site,z,depth,x,y\n\"well, north\",0.2,7,0.3,0.1\n"}) {
    EXPECT_LT(largestDifference(table({"eval", "a.obj", "--values", "values.csv"}, points),
                                Table::fromCells(1, {0.3})),
              1e-12);
  }
}

TEST_F(RealFiles, EveryMethodFindsAnEdgeAtSurveyCoordinatesAndIgnoresARepeatedPoint) {
  folder.write("far.yaml",
               "curves: [{polygon: [[612000.1, 5400000.2], [612003.4, 5400000.9], "
               "[612003, 5400003], [611999.7, 5400002]]}]");
  folder.write(
      "closed.yaml",
      "curves: [{polygon: [[0, 0], [3, 0], [3, 2], [0, 2], [0, 0]], values: [0, 3, 5, 2, 0]}]");
  for (const std::string method : {"mean_value", "wachspress", "discrete_harmonic", "harmonic",
                                   "positive_mean_value", "max_entropy", "max_entropy_2"}) {
    EXPECT_LT(largestDifference(table({"coords", "far.yaml", "--method", method},
                                      "612001.09,5400000.41\n612002.41,5400000.69"),
                                Table::fromCells(4, {0.7, 0.3, 0, 0, 0.3, 0.7, 0, 0})),
              method == "harmonic" ? 1e-4 : 1e-6)
        << method;
    EXPECT_NEAR(table({"eval", "closed.yaml", "--method", method}, "1,0.5")(0, 0), 1.5, 1e-6)
        << method;
  }
}

TEST_F(RealFiles, EveryImageFormatSurvivesAWarp) {
  folder.write("frame.yaml", "curves: [{polygon: [[0, 0], [32, 0], [32, 32], [0, 32]]}]");
  const std::vector<std::string> formats = {"bmp", "dpx", "exr", "fits", "gif", "hdr",
                                            "ico", "iff", "jp2", "jpg",  "png", "ppm",
                                            "rla", "sgi", "tga", "tif",  "webp"};
  std::string command = "oiiotool --pattern constant:color=1,0,0 32x32 3 -d uint8";
  for (const std::string& format : formats) command += " -o in." + format;
  ASSERT_EQ(runShell(command, folder), 0);
  for (const std::string& format : formats) {
    run({"warp", "in." + format, "--from", "frame.yaml", "--to", "frame.yaml", "-o", "out.png"});
    EXPECT_LT(length(image("out.png").color(9, 9) - Color{1, 0, 0}), 0.02) << format;
  }
}

/// A tube of 8 by 3 quads with a cut along it, whose two sides are `gap` radians apart.
std::string slitTube(double gap) {
  std::string text;
  for (int i = 0; i < 36; ++i) {
    const double angle = i % 9 < 8 ? kTurn * (i % 9) / 8 : -gap;
    text += fmt::format("v {} {} {}\n", std::cos(angle), std::sin(angle), i / 9);
  }
  for (int i = 1; i < 27; ++i) {
    if (i % 9 != 0) text += fmt::format("f {} {} {} {}\n", i, i + 1, i + 10, i + 9);
  }
  return text;
}

TEST_F(RealFiles, FlattenKeepsASeamThatWasCut) {
  const auto uvsWith = [&](double gap) {
    folder.write("a.obj", slitTube(gap));
    run({"flatten", "a.obj", "-o", "flat.obj"});
    return toTable(readMesh({folder.path("flat.obj")}, failOnWarning).uvs);
  };
  EXPECT_LT(largestDifference(uvsWith(0), uvsWith(1e-3)), 1e-2);
}

TEST_F(RealFiles, FlattenFlipsNothingBesideAnEdgeWithoutLength) {
  folder.write("a.obj",
               "v 0 0 0\nv 2 0 0\nv 2 2 0\nv 0 2 0\nv 1 1 1\nv 1 1 1\n"
               "f 1 2 6\nf 1 6 5\nf 2 3 6\nf 3 5 6\nf 3 4 5\nf 4 1 5\n");
  const std::string report = run({"flatten", "a.obj", "-o", "flat.obj"});
  EXPECT_TRUE(contains(report, "Flipped triangles: 0 of"));
  EXPECT_FALSE(contains(report, "warning"));
}

TEST_F(RealFiles, APoseMayHaveItsQuadsSplitAnotherWay) {
  const Mesh quads = readMesh({folder.write("quads.obj", cubeObj())}, failOnWarning);
  const auto split = [&](const std::string& name, size_t first, double stretch) {
    std::string text;
    for (const Vec3 p : quads.positions)
      text += fmt::format("v {} {} {}\n", p.x * stretch, p.y, p.z);
    for (size_t face = 0; face < 6; ++face) {
      const auto at = [&](size_t i) {
        return quads.cornerVertices[4 * face + (first + i) % 4] + 1;
      };
      text += fmt::format("f {0} {1} {2}\nf {0} {2} {3}\n", at(0), at(1), at(2), at(3));
    }
    folder.write(name, text);
  };
  split("cage.obj", 0, 1);
  split("pose.obj", 1, 3);
  folder.write("a.obj", "v 0.1 0.2 0.3\nv 0.5 0 0\nv 0 0.5 0\nf 1 2 3\n");
  run({"deform", "a.obj", "--cage", "cage.obj", "--to", "pose.obj", "-o", "out.obj"});
  EXPECT_LT(
      length(readMesh({folder.path("out.obj")}, failOnWarning).positions[0] - Vec3{0.3, 0.2, 0.3}),
      1e-12);
}

}  // namespace

}  // namespace cevian
