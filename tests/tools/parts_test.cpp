#include "tests/support/domains.h"
#include "tests/support/pictures.h"

namespace cevian {
namespace {

using Words = std::vector<std::string>;

Words operator+(Words a, const Words& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

class Parts : public testing::Test {
 protected:
  static void succeed(const Words& words) {
    const Outcome outcome = runCevian(words);
    ASSERT_EQ(outcome.status, 0) << outcome.messages;
  }
  /// Returns the parts' paths, last first.
  Words split(const Words& job, int count, const std::string& prefix = "part") const {
    Words paths;
    for (int k = count; k > 0; --k) {
      paths.push_back(folder.path(prefix + std::to_string(k) + ".exr"));
      succeed(job + Words{"--part", std::to_string(k) + "/" + std::to_string(count), "--threads",
                          std::to_string(1 + k % 2), "-o", paths.back()});
    }
    return paths;
  }
  void expectSameFiles(const Words& job, int count, const Words& extensions) const {
    const Words parts = split(job, count);
    for (const std::string& extension : extensions) {
      succeed(job + Words{"-o", folder.path("whole" + extension)});
      succeed(Words{"merge", "-o", folder.path("merged" + extension)} + parts);
      EXPECT_TRUE(readBytes(folder.path("whole" + extension)) ==
                  readBytes(folder.path("merged" + extension)))
          << extension;
    }
  }
  std::string refusalOf(const Words& parts) const {
    const Outcome outcome = runCevian(Words{"merge", "-o", folder.path("refused.exr")} + parts);
    EXPECT_EQ(outcome.status, 2);
    EXPECT_FALSE(std::filesystem::exists(folder.path("refused.exr")));
    return outcome.messages;
  }

  Scratch folder;
  std::string cube = folder.write("cube.obj", cubeObj()),
              values = folder.write("values.csv", cubeCsv());
  Words geode = {projectPath("scenes/assets/geode.obj"), "--values",
                 projectPath("scenes/assets/geode.csv")};
  Words agate = {projectPath("scenes/assets/agate.obj"), "--texture",
                 projectPath("scenes/assets/agate.png")};
  Words small = {"slice", cube, "--values", values, "--size", "20"};
};

TEST_F(Parts, OfARenderEqualTheWhole) {
  expectSameFiles({"render", projectPath("scenes/cut_values.yaml"), "--samples", "2", "--set",
                   "image.width=200", "--set", "image.height=90"},
                  3, {".exr", ".png"});
  const std::string scene = folder.write("scene.yaml", R"(
image: {width: 150, height: 70, samples: 2, aovs: [normal, depth]}
fields: {f: {mesh: cube.obj, vertex: 2}}
objects: [{medium: {field: f, cells: 300}}, {iso_surface: {field: f, cells: 300}}, {shape: ground}]
)");
  expectSameFiles({"render", scene}, 2, {".exr"});
}

TEST_F(Parts, OfASliceEqualTheWhole) {
  expectSameFiles(Words{"slice", "--size", "300"} + geode, 3, {".exr", ".png", ".tif"});
  expectSameFiles(Words{"slice", "--size", "270"} + agate, 2, {".exr"});
  // Some of these parts have nothing to do.
  expectSameFiles(Words{"slice", "--size", "24", "--count", "3", "--sheet"} + geode, 5,
                  {".exr", ".png"});
}

TEST_F(Parts, OfAStackEqualTheWhole) {
  const Words job = Words{"slice", "--size", "24", "--count", "5"} + geode;
  succeed(job + Words{"-o", folder.path("whole%d.png")});
  succeed(Words{"merge", "-o", folder.path("merged%d.png")} + split(job, 2));
  for (const std::string page : {"0.png", "1.png", "2.png", "3.png", "4.png"})
    EXPECT_TRUE(readBytes(folder.path("whole" + page)) == readBytes(folder.path("merged" + page)));
}

TEST_F(Parts, OfABakeEqualTheWhole) {
  expectSameFiles(Words{"bake", "--size", "40"} + geode, 2, {".vol"});
  expectSameFiles({"bake", cube, "--values", values, "--size", "70"}, 2, {".vdb", ".vol", ".tif"});
}

TEST_F(Parts, ThatDoNotBelongTogetherAreRefusedByName) {
  const Words parts = split(small, 3);
  EXPECT_TRUE(contains(refusalOf({parts[0], parts[2]}), "missing part 2/3"));
  std::filesystem::copy(parts[1], folder.path("copy.exr"));
  EXPECT_TRUE(contains(refusalOf(parts + Words{folder.path("copy.exr")}),
                       "copy.exr: part 2/3 is repeated"));
  const auto withFirstOf = [&](const Words& others) {
    return refusalOf({parts[0], parts[1], others.back()});
  };
  EXPECT_TRUE(
      contains(withFirstOf(split(small, 2, "two")), "two1.exr: this part is from another job"));
  EXPECT_TRUE(contains(withFirstOf(split(small + Words{"--at", "0.5"}, 3, "moved")), "--at 0.5"));
  succeed(small + Words{"-o", folder.path("whole.exr")});
  EXPECT_TRUE(
      contains(withFirstOf({folder.path("whole.exr")}), "whole.exr: this image is not a part"));
  const std::string bytes = readBytes(parts[2]);
  EXPECT_TRUE(contains(withFirstOf({folder.write("short.exr", bytes.substr(0, bytes.size() - 20))}),
                       "short.exr"));
  folder.write("values.csv", "1\n2\n3\n4\n5\n6\n7\n8\n");
  EXPECT_TRUE(contains(withFirstOf(split(small, 3, "edited")), "input files differ"));
}

TEST_F(Parts, ARerunSkipsOnlyThoseThatAreFinished) {
  const Words job =
      small + Words{"--part", "1/2", "--skip-finished", "-o", folder.path("part.exr")};
  EXPECT_TRUE(contains(runCevian(job).messages, "Wrote"));
  EXPECT_TRUE(contains(runCevian(job).messages, "Skipped"));
  const std::string bytes = readBytes(folder.path("part.exr"));
  folder.write("part.exr", bytes.substr(0, bytes.size() - 20));
  EXPECT_TRUE(contains(runCevian(job).messages, "Wrote"));
  folder.write("cube.obj", cubeObj(2));
  EXPECT_TRUE(contains(runCevian(job).messages, "Wrote"));
}

TEST_F(Parts, OfTheFirstVersionStillMerge) {
  const std::filesystem::path stored = projectPath("tests/data/parts_version_1");
  succeed({"merge", stored / "1.exr", stored / "2.exr", "-o", folder.path("out.vol")});
  EXPECT_TRUE(readBytes(folder.path("out.vol")) == readBytes(stored / "merged.vol"));
}

TEST_F(Parts, TheManualsParallelLineWorks) {
  const std::string manual = readBytes(projectPath("docs/farms.md"));
  const size_t start = manual.find("\nparallel ");
  ASSERT_NE(start, std::string::npos);
  const std::string scene = folder.write(
      "scene.yaml", "image: {width: 200, height: 130, samples: 1}\nobjects: [{shape: torus}]\n");
  ASSERT_EQ(runShell(manual.substr(start, manual.find("```", start) - start), folder), 0);
  succeed({"render", scene, "-o", folder.path("whole.png")});
  EXPECT_TRUE(readBytes(folder.path("whole.png")) == readBytes(folder.path("picture.png")));
}

}  // namespace
}  // namespace cevian
