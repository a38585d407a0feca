#include <fmt/format.h>
#include <gtest/gtest.h>
#include "renderer/io/image/image_file.h"
#include "renderer/io/image/photo.h"
#include "tests/support/files.h"
#include "tests/support/pictures.h"

namespace cevian {
namespace {

class WarpCommand : public testing::Test {
 protected:
  Outcome warp(const std::string& input, const std::string& output, const std::string& to = kSquare,
               std::vector<std::string> words = {}) const {
    const auto curves = [&](const char* name, const std::string& polygon) {
      return folder.write(name, "curves: [polygon: " + polygon + "]");
    };
    words.insert(words.begin(),
                 {"warp", folder.path(input), "--from", curves("from.yaml", kSquare), "--to",
                  curves("to.yaml", to), "-o", folder.path(output), "--quiet"});
    return runCevian(words);
  }
  Image picture(const std::string& name) const { return readImage({folder.path(name)}).image; }

  static constexpr const char* kSquare = "[[2, 2], [10, 2], [10, 6], [2, 6]]";
  Scratch folder;
};

TEST_F(WarpCommand, KeepsDepthAlphaAndExtraChannels) {
  ASSERT_EQ(runShell("oiiotool --pattern noise:type=uniform:min=0.1:max=1 12x8 4 -d uint8 -o 8.png "
                     "-d uint16 -o 16.png -o 16.tif "
                     "--ch 0,3 --chnames Y,A -d uint8 -o grey.png "
                     "--pattern noise:type=uniform:max=9 12x8 6 --chnames R,G,B,A,Z,mask -d half "
                     "-o half.exr -d float -o float.tif",
                     folder),
            0);
  for (const std::string name :
       {"8.png", "16.png", "16.tif", "grey.png", "half.exr", "float.tif"}) {
    ASSERT_EQ(warp(name, "out" + name, "[[5, 3], [13, 3], [13, 7], [5, 7]]").messages, "");
    const Image before = picture(name), after = picture("out" + name);
    ASSERT_EQ(after.channelNames(), before.channelNames()) << name;
    EXPECT_EQ(Photo({folder.path("out" + name)}).raster().format.sample,
              Photo({folder.path(name)}).raster().format.sample);
    for (int i = 0; i < 9 * 7; ++i) {
      for (size_t c = 0; c < before.channelNames().size(); ++c)
        ASSERT_NEAR(after.pixel(i % 9 + 3, i / 9 + 1)[c], before.pixel(i % 9, i / 9)[c], 1e-6)
            << name;
    }
    EXPECT_EQ(after.pixel(0, 0).back(), 0) << name;
  }
}

TEST_F(WarpCommand, ReadsEveryBandOfATallPictureOfHalves) {
  ASSERT_EQ(runShell("oiiotool --pattern noise:type=uniform 12x600+3+5 3 -d half -o a.exr", folder),
            0);
  ASSERT_EQ(warp("a.exr", "b.exr").messages, "");
  EXPECT_EQ(
      runCevian({"diff", folder.path("a.exr"), folder.path("b.exr"), "--threshold", "1e-3"}).status,
      0);
}

TEST_F(WarpCommand, ClearPixelsLendNoColour) {
  folder.write("in.ppm", std::string("P6 2 1 255 \xff\0\0\0\xff\0", 17));
  ASSERT_EQ(runShell("oiiotool in.ppm in.ppm --ch 0 --chappend --chnames R,G,B,A --attrib "
                     "oiio:UnassociatedAlpha 1 -o in.png",
                     folder),
            0);
  ASSERT_EQ(picture("in.png").color(1, 0), (Color{0, 1, 0}));
  ASSERT_EQ(warp("in.png", "out.png", "[[2.5, 2], [10.5, 2], [10.5, 6], [2.5, 6]]").status, 0);
  EXPECT_EQ(picture("out.png").color(1, 0), (Color{1, 0, 0}));
  EXPECT_NEAR(picture("out.png").pixel(1, 0)[3], 0.5, 0.003);
}

TEST_F(WarpCommand, WritesAlphaAsEachFormatMeansIt) {
  const std::string samples = projectPath("tests/data/alpha/");
  for (const std::string input :
       {"straight.webp", "straight.tga", "multiplied.tga", "multiplied.tif"}) {
    folder.write(input, readBytes(samples + input));
    for (const std::string output : {"out.png", "out.tga", "out.tif"}) {
      ASSERT_EQ(warp(input, output).messages, "");
      const Image written = picture(output);
      EXPECT_LT(length(written.color(0, 0) * 255 - Color{200, 100, 50}), 3) << input << output;
      EXPECT_NEAR(written.pixel(0, 0)[3] * 255, 128, 0.01);
    }
  }
  EXPECT_TRUE(contains(warp("straight.webp", "out.webp").messages, "use .png or .tif"));
}

TEST_F(WarpCommand, DropsTheTagsOfTheOldStorage) {
  ASSERT_EQ(runShell("oiiotool --pattern checker:width=1:height=1 12x8 3 -d half "
                     "--attrib oiio:ColorSpace Linear -o linear.exr --ch 0 -d uint1 -o bits.tif",
                     folder),
            0);
  ASSERT_EQ(warp("bits.tif", "out.tif", "[[2.5, 2], [10.5, 2], [10.5, 6], [2.5, 6]]").status, 0);
  EXPECT_NEAR(srgbToLinear(picture("out.tif").pixel(5, 4)[0]), 0.5, 0.01);
  // Its colours are sRGB now, so it must not claim a gamma of 1.
  ASSERT_EQ(warp("linear.exr", "out.png").status, 0);
  EXPECT_FALSE(contains(readBytes(folder.path("out.png")), std::string("gAMA\0\1\x86\xa0", 8)));
}

TEST_F(WarpCommand, TurnsAPhotographAsItsTagSays) {
  // What Exif says that a viewer does for each.
  const char* turns[] = {"",
                         "--flop",
                         "--rotate180",
                         "--flip",
                         "--transpose",
                         "--rotate90",
                         "--transpose --rotate180",
                         "--rotate270"};
  std::string line = "oiiotool --pattern noise:type=uniform 12x8 3 -d uint8";
  for (int i = 0; i < 8; ++i) {
    line +=
        fmt::format(" --dup --orientation {0} -o {0}.tif {1} -o {0}.png --pop", i + 1, turns[i]);
  }
  ASSERT_EQ(runShell(line, folder), 0);
  for (int tag = 1; tag <= 8; ++tag) {
    ASSERT_EQ(warp(std::to_string(tag) + ".tif", "out.png").status, 0);
    EXPECT_EQ(runCevian({"diff", folder.path("out.png"), folder.path(std::to_string(tag) + ".png")})
                  .status,
              0)
        << tag;
  }
}

TEST_F(WarpCommand, WarnsOfFoldsAndNamesPolygonsThatDoNotMatch) {
  writeImage(Image(12, 8, {"R", "G", "B"}), folder.path("in.png"));
  EXPECT_TRUE(contains(
      warp("in.png", "out.png", "[[10, 2], [2, 2], [2, 6], [10, 6]]", {"--pin-border"}).messages,
      "folds over"));
  EXPECT_TRUE(contains(warp("in.png", "out.png", "[[2, 2], [10, 2], [2, 6]]").messages,
                       "to.yaml:1:10: curve 1 has 3 vertices here, but 4"));
  EXPECT_TRUE(contains(
      warp("in.png", "out.png", "[[2, 2], [12, 2], [10, 6], [2, 6]]", {"--pin-border"}).messages,
      "reaches the border"));
}

}  // namespace
}  // namespace cevian
