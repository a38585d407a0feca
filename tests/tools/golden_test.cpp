// Compares the examples with their golden images. A failure prints the command that renews one.

#include <fmt/ranges.h>

#include "tests/support/pictures.h"

namespace cevian {
namespace {

using Words = std::vector<std::string>;

std::string golden(const std::string& name) {
  return projectPath("tests/data/golden/" + name);
}
std::string example(const std::string& name) {
  return projectPath("scenes/" + name);
}
/// What the tests make stays here, to be looked at.
std::string made(const std::string& name) {
  return CEVIAN_BINARY_DIR "/golden/" + name;
}

/// Returns the warnings.
std::string testScenes(Words words, const std::string& goldens) {
  words.insert(words.begin(), "test");
  words.insert(words.end(), {"--goldens", golden(goldens), "--size", "112", "--samples", "16"});
  const std::string command = fmt::format("cevian {}", fmt::join(words, " ")),
                    report = made(goldens + ".html");
  // Another seed than the goldens' shows that they depend only on the expected picture.
  words.insert(words.end(), {"--set", "image.seed=7", "-o", report});
  const Outcome outcome = runCevian(words);
  EXPECT_EQ(outcome.status, 0) << outcome.results << outcome.messages << "Look at " << report
                               << ". If the change is right, run: " << command << " --update";
  return outcome.messages;
}

/// For pictures without noise. Other processors round differently, which can move an edge.
void comparePicture(const std::string& name) {
  const Outcome outcome =
      runCevian({"diff", golden(name), made(name), "--threshold", "0.016", "--allow", "0.2%"});
  EXPECT_EQ(outcome.status, 0) << outcome.results << outcome.messages
                               << "If the change is right, run: cp " << made(name) << " "
                               << golden(name);
}

TEST(Golden, EveryExampleScene) {
  Words scenes;
  for (const auto& entry : std::filesystem::directory_iterator(example(""))) {
    if (entry.path().extension() == ".yaml") scenes.push_back(entry.path());
  }
  ASSERT_GE(scenes.size(), 4);
  EXPECT_EQ(testScenes(scenes, "scenes"), "");
}

TEST(Golden, PicturesOfCurves) {
  ASSERT_EQ(runCevian({"refine", example("curves/normals.yaml"), "--size", "160", "--tolerance",
                       "1e-2", "--contours", "7", "--show-vertices", "--colormap", "coolwarm", "-o",
                       made("curves_contours.png"), "--lic", made("curves_streamlines.png")})
                .status,
            0);
  comparePicture("curves_contours.png");
  comparePicture("curves_streamlines.png");
}

TEST(Golden, WarpFlattenAndMorph) {
  ASSERT_EQ(runCevian({"warp", example("warp/lighthouse.png"), "--from",
                       example("warp/upright.yaml"), "--to", example("warp/bowing.yaml"),
                       "--pin-border", "--quiet", "-o", made("warp.png")})
                .messages,
            "");
  comparePicture("warp.png");
  EXPECT_TRUE(
      contains(runCevian({"flatten", example("flatten/mask.obj"), "-o", made("mask.obj")}).messages,
               "Flipped triangles: 0 of"));
  EXPECT_EQ(
      testScenes({example("flatten/view.yaml"), "--set", "objects.0.mesh=" + made("mask.obj")},
                 "flatten"),
      "");
  ASSERT_EQ(runCevian({"morph", example("morph/calm.obj"), example("morph/whirl.obj"), "--frames",
                       "3", "-o", made("%03d.obj")})
                .status,
            0);
  EXPECT_EQ(testScenes({example("morph/view.yaml"), "--set", "objects.0.mesh=" + made("001.obj")},
                       "morph"),
            "");
}

}  // namespace
}  // namespace cevian
