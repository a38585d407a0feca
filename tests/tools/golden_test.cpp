// Renders each example scene small, and compares it with its golden image.
// tools/renew-goldens runs this test with CEVIAN_RENEW_GOLDENS set.

#include <cstdlib>

#include "renderer/engine/render.h"
#include "renderer/jobs/compare/comparison.h"
#include "tests/support/pictures.h"

namespace cevian {
namespace {

constexpr int kWidth = 160;
/// Other processors round differently, which can tip a sample over an edge.
constexpr double kThreshold = 4.0 / 255, kShareOver = 0.002;

void checkGolden(const Image& picture, const std::string& name) {
  const std::filesystem::path golden = projectPath("tests/data/golden") / name;
  const std::filesystem::path actual = std::filesystem::path(CEVIAN_BINARY_DIR) / "golden" / name;
  writeImage(picture, actual);
  if (std::getenv("CEVIAN_RENEW_GOLDENS") != nullptr) writeImage(picture, golden);

  const Comparison result = compareImages(readImage({golden}), readImage({actual}), kThreshold);
  EXPECT_TRUE(!result.mismatch && double(result.pixelsOver) <= kShareOver * double(result.pixels))
      << name << ": " << result.describe() << "\nSee it with: cevian diff " << golden.parent_path()
      << " " << actual.parent_path() << " -o report.html";
}

void checkScene(const std::filesystem::path& file) {
  Scene scene = readScene({file}, {}, [&](const std::string& warning) {
    // Where the knot's tube passes close by itself, its colours do overshoot.
    if (file.stem() != "medium" || !contains(warning, "knot.obj: values inside leave"))
      failOnWarning(warning);
  });
  scene.image.height = scene.image.height * kWidth / scene.image.width;
  scene.image.width = kWidth;
  scene.image.samples = 16;
  checkGolden(render(scene).withChannels(viewChannelsOf(scene)), file.stem().string() + ".png");
}

TEST(Golden, EveryExampleScene) {
  int count = 0;
  for (const auto& entry : std::filesystem::directory_iterator(projectPath("scenes"))) {
    if (entry.path().extension() != ".yaml") continue;
    checkScene(entry.path());
    ++count;
  }
  EXPECT_GE(count, 4);
}

TEST(Golden, PicturesOfCurves) {
  const Scratch folder;
  const std::string lines = folder.path("lines.exr"), streams = folder.path("streams.exr");
  ASSERT_EQ(runCevian({"refine", projectPath("scenes/curves/normals.yaml"), "--size", "160",
                       "--tolerance", "1e-2", "--contours", "7", "--show-vertices", "--colormap",
                       "coolwarm", "-o", lines, "--lic", streams})
                .status,
            0);
  checkGolden(readImage({lines}).image, "curves_contours.png");
  checkGolden(readImage({streams}).image, "curves_streamlines.png");
}

TEST(Golden, WarpFlattenAndMorph) {
  const Scratch folder;
  const auto example = [](const std::string& name) {
    return projectPath("scenes/" + name).string();
  };
  const auto show = [&](const std::string& command, const std::string& mesh) {
    const Scene scene = readScene({example(command + "/view.yaml")},
                                  {.settings = {"objects.0.mesh=" + folder.path(mesh),
                                                "image.width=120", "image.height=120"}},
                                  failOnWarning);
    checkGolden(render(scene).withChannels(viewChannelsOf(scene)), command + ".png");
  };
  ASSERT_EQ(runCevian({"warp", example("warp/lighthouse.png"), "--from",
                       example("warp/upright.yaml"), "--to", example("warp/bowing.yaml"),
                       "--pin-border", "--quiet", "-o", folder.path("bowing.exr")})
                .messages,
            "");
  checkGolden(readImage({folder.path("bowing.exr")}).image, "warp.png");
  EXPECT_TRUE(contains(
      runCevian({"flatten", example("flatten/mask.obj"), "-o", folder.path("mask.obj")}).messages,
      "Flipped triangles: 0 of"));
  show("flatten", "mask.obj");
  ASSERT_EQ(runCevian({"morph", example("morph/calm.obj"), example("morph/whirl.obj"), "--frames",
                       "3", "-o", folder.path("%03d.obj")})
                .status,
            0);
  show("morph", "001.obj");
}

}  // namespace
}  // namespace cevian
