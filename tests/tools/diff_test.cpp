#include "renderer/jobs/compare/comparison.h"
#include "tests/support/pictures.h"

namespace cevian {
namespace {

class Diff : public testing::Test {
 protected:
  /// A grey image, 4 pixels high, with one odd sample.
  std::string image(const std::string& name, float odd, int width = 5) const {
    Image image(width, 4, {"R", "G", "B"});
    std::ranges::fill(image.samples(), 0.25F);
    image.pixel(3, 1)[2] = odd;
    writeImage(image, folder.path(name));
    return folder.path(name);
  }

  Scratch folder;
  std::string plain = image("plain.exr", 0.25);
};

TEST_F(Diff, GivesTheKnownFigures) {
  const Comparison result =
      compareImages(readImage({plain}), readImage({image("b.exr", 0.75)}), 0.1);
  EXPECT_EQ(result.largestError, 0.5);
  EXPECT_DOUBLE_EQ(result.rmse, 0.5 / std::sqrt(60));
  EXPECT_DOUBLE_EQ(result.psnr(), 10 * std::log10(240));
  EXPECT_EQ(result.pixelsOver, 1U);
}

TEST_F(Diff, TheThresholdDecidesTheStatus) {
  const std::string other = image("b.exr", 0.75);
  EXPECT_EQ(runCevian({"diff", plain, plain}).status, 0);
  EXPECT_EQ(runCevian({"diff", plain, other, "--threshold", "0.5"}).status, 0);
  const Outcome outcome = runCevian(
      {"diff", plain, other, "--threshold", "0.49", "--json", "-o", folder.path("heat.png")});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_TRUE(contains(outcome.results, "\"max_error\": 0.5,"));
  const Image heat = readImage({folder.path("heat.png")}).image;
  EXPECT_GT(heat.color(3, 1).x, 0.9);
  EXPECT_EQ(heat.color(2, 1), Color{});
}

TEST_F(Diff, NanAndUnequalSizesNeverPass) {
  const std::string broken = image("nan.exr", NAN);
  EXPECT_EQ(runCevian({"diff", broken, broken, "--threshold", "1e300"}).status, 1);
  EXPECT_EQ(runCevian({"diff", plain, image("inf.exr", INFINITY), "--threshold", "1e300"}).status,
            1);
  EXPECT_EQ(runCevian({"diff", plain, image("wide.exr", 0.25, 6), "--threshold", "1e300"}).status,
            1);
}

TEST_F(Diff, ComparesPngWithExrInLinearLight) {
  EXPECT_EQ(runCevian({"diff", plain, image("plain.png", 0.25), "--threshold", "0.003"}).status, 0);
}

TEST_F(Diff, SeesExtraChannels) {
  Image layered(1, 1, {"R", "G", "B", "Z"});
  writeImage(layered, folder.path("a.exr"));
  writeImage(layered.firstChannels(3), folder.path("c.exr"));
  layered.pixel(0, 0)[3] = 1;
  writeImage(layered, folder.path("b.exr"));
  EXPECT_EQ(runCevian({"diff", folder.path("a.exr"), folder.path("b.exr")}).status, 1);
  EXPECT_EQ(runCevian({"diff", folder.path("a.exr"), folder.path("c.exr")}).status, 1);
}

TEST_F(Diff, ReportsOnTwoFolders) {
  for (const char* name : {"a/same.png", "b/same.png", "a/deep/<b>.exr", "a/alone.png"})
    image(name, 0.25);
  image("b/deep/<b>.exr", 1);
  const Outcome outcome =
      runCevian({"diff", folder.path("a"), folder.path("b"), "-o", folder.path("report.html")});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_TRUE(contains(outcome.results, "alone.png: FAIL: missing from the second folder"));
  const std::string page = readBytes(folder.path("report.html"));
  EXPECT_TRUE(contains(page, "2 of 3 images differ"));
  EXPECT_TRUE(contains(page, "data:image/png;base64,iVBOR"));
  EXPECT_FALSE(contains(page, "<b>"));
}

}  // namespace
}  // namespace cevian
