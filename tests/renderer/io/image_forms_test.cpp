#include <gtest/gtest.h>
#include "renderer/io/image/image_file.h"
#include "renderer/jobs/compare/report.h"
#include "tests/support/pictures.h"

namespace cevian {
namespace {

class ImageForms : public testing::Test {
 protected:
  StoredImage read(const std::string& name) const { return readImage({folder.path(name)}); }

  Scratch folder;
};

TEST_F(ImageForms, TexturesOfEveryKindGiveLinearColour) {
  ASSERT_EQ(
      runShell("oiiotool --pattern constant:color=0.7373 2x2 1 -d uint8 -o grey.png\n"
               "oiiotool --no-autopremult --pattern constant:color=0.7373,0.5 2x2 2 "
               "--chnames Y,A --attrib oiio:UnassociatedAlpha 1 -d uint8 -o clear.png\n"
               "oiiotool --pattern constant:color=0.7373,0,1 2x2 3 -d uint16 -o deep.png -o "
               "palette.gif\n"
               "oiiotool --pattern constant:color=0.251445,0,0.5,0.5 2x2 4 -d float -o float.exr",
               folder),
      0);
  for (const std::string name : {"grey.png", "clear.png", "deep.png", "palette.gif", "float.exr"}) {
    const Color expected = name[0] == 'g' || name[0] == 'c' ? grey(0.50289) : Color{0.50289, 0, 1};
    EXPECT_LT(length(Texture({folder.path(name)}, grey(1)).at({}) - expected), 1e-3) << name;
  }
}

TEST_F(ImageForms, EachFormatsAlphaGivesOneColour) {
  for (const char* name :
       {"straight.png", "straight.webp", "straight.tga", "multiplied.tga", "multiplied.tif"}) {
    // Each has the sRGB colour 200, 100, 50 at an alpha of 128.
    const StoredImage stored = readImage({projectPath("tests/data/alpha") / name});
    EXPECT_LT(length(stored.linearColors().color(0, 0) - Color{0.5776, 0.1274, 0.0319}), 0.01)
        << name;
    const ReaderPair readers = openPair({projectPath("tests/data/alpha") / name},
                                        {projectPath("tests/data/alpha/straight.png")});
    EXPECT_TRUE(compareFiles(readers, {.threshold = 0.01}, Wanted::kFigures).comparison.passed())
        << name;
  }
}

TEST_F(ImageForms, AFourthChannelNeedNotBeAlpha) {
  const StoredImage stored = readImage({projectPath("tests/data/alpha/fourth_channel.tif")});
  EXPECT_FALSE(stored.image.findChannel("A"));
  EXPECT_LT(length(stored.linearColors().color(0, 0) - Color{0.5776, 0.1274, 0.0319}), 1e-3);
}

TEST_F(ImageForms, AnExrIsItsDisplayWindow) {
  ASSERT_EQ(runShell("oiiotool --pattern noise:type=uniform 3x2+4+1 3 -d float --fullsize 8x6+0+0 "
                     "-o cropped.exr --croptofull -o cropped_flat.exr\n"
                     "oiiotool --pattern noise:type=uniform 9x9-2-1 3 -d float --fullsize 4x5+1+2 "
                     "-o overscan.exr --croptofull -o overscan_flat.exr",
                     folder),
            0);
  for (const std::string name : {"cropped", "overscan"})
    EXPECT_TRUE(read(name + ".exr").image == read(name + "_flat.exr").image) << name;
}

}  // namespace

}  // namespace cevian
