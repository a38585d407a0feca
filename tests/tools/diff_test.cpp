#include "renderer/io/image/image_file.h"
#include "renderer/jobs/compare/report.h"
#include "tests/support/domains.h"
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

  /// Makes files with OpenImageIO's own tool.
  void oiiotool(const std::string& words) const {
    ASSERT_EQ(runShell("oiiotool " + words, folder), 0);
  }

  Outcome diff(const std::string& a, const std::string& b,
               std::vector<std::string> words = {}) const {
    words.insert(words.begin(), {"diff", folder.path(a), folder.path(b)});
    return runCevian(words);
  }

  void expectOutcome(const Outcome& outcome, int status, const std::string& text) const {
    EXPECT_EQ(outcome.status, status) << text;
    EXPECT_TRUE(contains(outcome.results + outcome.messages, text));
  }

  Scratch folder;
  std::string plain = image("plain.exr", 0.25);
};

TEST_F(Diff, GivesTheKnownFigures) {
  const Comparison result =
      compareFiles(openPair({plain}, {image("b.exr", 0.75)}), {.threshold = 0.1}, Wanted::kFigures)
          .comparison;
  EXPECT_EQ(result.largestError, 0.5);
  EXPECT_DOUBLE_EQ(result.rmse(), 0.5 / std::sqrt(60));
  EXPECT_DOUBLE_EQ(result.psnr(), 10 * std::log10(240));
  EXPECT_EQ(result.failedPixels, 1U);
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
  EXPECT_LT(page.find("alone.png"), page.find("same.png"));
}

TEST_F(Diff, ReadsEveryPartPageFrameAndMipmap) {
  oiiotool(
      "--pattern constant:color=0,0,0 8x8 3 -d float --label black --dup --fill:color=0,1,0 "
      "1x1+5+2 --label dot"
      " black black --siappend -o a.exr -o a.tif -d uint8 -o a.gif"
      " black dot --siappend -d float -o b.exr -o b.tif -d uint8 -o b.gif black -d float -o "
      "one.exr");
  expectOutcome(diff("a.exr", "b.exr"), 1, "worst at (5, 2) in G of part 2");
  expectOutcome(diff("a.tif", "b.tif"), 1, "worst at (5, 2) in G of page 2");
  expectOutcome(diff("a.gif", "b.gif"), 1, "worst at (5, 2) in G of frame 2");
  expectOutcome(diff("b.exr", "b.tif"), 0, "0 of 128 pixels");
  expectOutcome(diff("a.exr", "one.exr"), 1, "only the first file has part 2");
  oiiotool(
      "--pattern checker:width=1:height=3 8x8 3 -d float -otex:filter=box box.tx "
      "-otex:filter=gaussian soft.tx");
  expectOutcome(diff("box.tx", "soft.tx"), 1, "mipmap level");
}

TEST_F(Diff, SeesDataOutsideTheDisplayWindowAndEveryBitOfAnInteger) {
  oiiotool(
      "--pattern constant:color=0,0,0 8x8-2-2 3 --fullsize 4x4+0+0 -d half -o a.exr "
      "--fill:color=1,0,0 1x1-2+5 -o b.exr --croptofull -o cropped.exr"
      " --pattern constant:color=0.25 4x4 1 -d uint32 --compression none -o ids.exr");
  expectOutcome(diff("a.exr", "b.exr"), 1, "worst at (-2, 5) in R");
  expectOutcome(diff("cropped.exr", "b.exr"), 1, "1 of 64 pixels");
  expectOutcome(diff("cropped.exr", "a.exr"), 0, "0 of 64 pixels");
  // Single precision could not tell the identifiers 2^30 and 2^30 + 1 apart.
  std::string bytes = readBytes(folder.path("ids.exr"));
  bytes[bytes.size() - 4] ^= 1;
  folder.write("other_ids.exr", bytes);
  expectOutcome(diff("ids.exr", "other_ids.exr"), 1, "1 of 16 pixels");
}

TEST_F(Diff, RefusesWhatItCannotCompare) {
  oiiotool("--pattern constant:color=1,1 4x4 2 --chnames A,Z --deepen -o deep.exr");
  expectOutcome(diff("deep.exr", "deep.exr"), 2, "deep image");
  std::string png = readBytes(image("still.png", 0));
  constexpr size_t kAfterHeader = 33;
  folder.write("moving.png",
               png.insert(kAfterHeader, std::string("\0\0\0\x08"
                                                    "acTL\0\0\0\2\0\0\0\0\xf3\x8d\x93\x70",
                                                    20)));
  expectOutcome(diff("moving.png", "moving.png"), 2, "animated PNG");
  expectOutcome(diff("plain.exr", "plain.exr", {"--within-noise"}), 2, "aovs: [variance]");
}

TEST_F(Diff, ComparesEveryLayerOfAVolumeAndItsPlace) {
  const std::string cube = folder.write("cube.obj", cubeObj()),
                    large = folder.write("large.obj", cubeObj(2));
  const std::string values = folder.write("a.csv", cubeCsv());
  const std::string others =
      folder.write("b.csv", cubeCsv().substr(0, cubeCsv().size() - 2) + "2\n");
  for (const std::string type : {".vol", ".vdb", ".tif"}) {
    const auto bake = [&](const std::string& name, const std::string& mesh,
                          const std::string& data) {
      ASSERT_EQ(runCevian({"bake", mesh, "--values", data, "--size", "16", "-o",
                           folder.path(name + type)})
                    .status,
                0);
    };
    bake("a/v", cube, values);
    bake("b/v", cube, others);
    bake("large", large, values);
    expectOutcome(diff("a/v" + type, "a/v" + type), 0, "0 of 4096 pixels");
    // The corner that has changed is the one with the most x, y and z.
    const Outcome outcome = diff("a/v" + type, "b/v" + type);
    expectOutcome(outcome, 1, "in B of " + std::string(type == ".tif" ? "page" : "layer") + " 1");
    expectOutcome(outcome, 1, "worst at (1");
    expectOutcome(diff("a/v" + type, "large" + type, {"--threshold", "9"}), 1,
                  "placed differently");
    const std::string bytes = readBytes(folder.path("a/v" + type));
    folder.write("cut" + type, bytes.substr(0, bytes.size() / 2));
    EXPECT_NE(diff("a/v" + type, "cut" + type).status, 0) << type;
  }
  expectOutcome(diff("a", "b"), 1, "3 of 3 images differ");
}

TEST_F(Diff, EightBitsEqualTheirSixteenBitCopy) {
  std::string bytes = "P5 256 1 255\n";
  for (int i = 0; i < 256; ++i) bytes += char(i);
  folder.write("8.pgm", bytes);
  oiiotool("8.pgm -o 8.png -d uint16 -o 16.png");
  expectOutcome(diff("8.png", "16.png"), 0, "largest error 0,");
}

TEST_F(Diff, AllowsSomePixelsButNonePastTheHardThreshold) {
  image("b.exr", 0.75);
  for (const auto& [allowance, status] : {std::pair("1", 0),
                                          {"0", 1},
                                          {"5%", 0},
                                          {"4.9%", 1},
                                          {"1.5", 2},
                                          {"-1", 2},
                                          {"101%", 2},
                                          {"%", 2}})
    EXPECT_EQ(diff("plain.exr", "b.exr", {"--allow", allowance}).status, status) << allowance;
  EXPECT_EQ(diff("plain.exr", "b.exr", {"--allow", "1", "--hard-threshold", "0.5"}).status, 0);
  expectOutcome(diff("plain.exr", "b.exr", {"--threshold", "1", "--hard-threshold", "0.4"}), 1,
                "1 over the hard threshold");
  image("nan.exr", NAN);
  EXPECT_EQ(diff("plain.exr", "nan.exr", {"--allow", "100%"}).status, 1);
}

TEST_F(Diff, LeavesOutMaskedPixelsAndHiddenColours) {
  image("b.exr", NAN);
  oiiotool(
      "--pattern constant:color=1 5x4 1 -o all.png --fill:color=0 1x1+3+1 -o hole.png --mulc 0 -o "
      "none.png --resize 4x4 -o small.png");
  expectOutcome(diff("plain.exr", "b.exr", {"--mask", folder.path("hole.png")}), 0,
                "0 of 19 pixels");
  expectOutcome(diff("plain.exr", "b.exr", {"--mask", folder.path("all.png")}), 1,
                "1 of 20 pixels");
  expectOutcome(diff("plain.exr", "b.exr", {"--mask", folder.path("none.png")}), 2,
                "nothing would be compared");
  expectOutcome(diff("plain.exr", "b.exr", {"--mask", folder.path("small.png")}), 2,
                "the mask has 4x4");

  for (const auto& [name, color] :
       {std::pair("black", "0,0,0,0"), {"white", "1,1,1,0"}, {"shown", "1,1,1,1"}})
    oiiotool(std::string("--pattern constant:color=") + color +
             " 2x2 4 --attrib oiio:UnassociatedAlpha 1 -d uint8 -o " + name + ".png");
  EXPECT_EQ(diff("black.png", "white.png").status, 1);
  EXPECT_EQ(diff("black.png", "white.png", {"--ignore-hidden"}).status, 0);
  expectOutcome(diff("white.png", "shown.png", {"--ignore-hidden"}), 1, "in A");
}

TEST_F(Diff, PerceptualPassesOnlyWhatNobodyWouldSee) {
  oiiotool(
      "--pattern constant:color=0.5,0.5,0.5 64x64 3 -d float -o a.exr --addc 0.001 -o faint.exr "
      "--fill:color=1,0,0 9x9+20+20 -o spot.exr");
  EXPECT_EQ(diff("a.exr", "faint.exr").status, 1);
  EXPECT_EQ(diff("a.exr", "faint.exr", {"--perceptual"}).status, 0);
  expectOutcome(diff("a.exr", "spot.exr", {"--perceptual"}), 1,
                "81 of 4096 pixels visibly different");
}

TEST_F(Diff, JunitParsesWhateverTheNamesAndKeepsGoingAfterABadFile) {
  const std::string odd = "<&\"'\x01\xff]]>.png";
  for (const std::string& name :
       {std::string("a/same.png"), std::string("b/same.png"), std::string("a/bad.png"), "a/" + odd})
    image(name, 0);
  image("b/" + odd, 1);
  folder.write("b/bad.png", "not a picture");
  expectOutcome(diff("a", "b", {"--junit", folder.path("out.xml")}), 2, "2 of 3 images differ");
  folder.write("check.py", R"(
import xml.etree.ElementTree as tree
cases = {case.get("name"): case[0].tag for case in tree.parse("out.xml").iter("testcase")}
assert cases == {"<&\"'\ufffd\ufffd]]>.png": "failure", "bad.png": "error", "same.png": "system-out"}
)");
  EXPECT_EQ(runShell(CEVIAN_TEST_PYTHON " check.py", folder), 0);
}

}  // namespace
}  // namespace cevian
