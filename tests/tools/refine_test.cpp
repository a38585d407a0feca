#include "renderer/assets/assets.h"
#include "renderer/io/image/image_file.h"
#include "tests/support/pictures.h"

namespace cevian {
namespace {

TEST(Refine, WritesTheFieldAtPixelCentresAndAllItsExtras) {
  const Scratch folder;
  const std::string curves =
      folder.write("c.yaml", "curves: [{circle: {radius: 1}, values: [x + 2*y, y]}]");
  const Outcome outcome = runCevian({"refine",       curves,
                                     "--size",       "40",
                                     "--bounds",     "-2,-1,2,1",
                                     "-o",           folder.path("f.exr"),
                                     "--stats",      folder.path("s.json"),
                                     "--plot",       folder.path("p.svg"),
                                     "--lic",        folder.path("l.png"),
                                     "--mesh",       folder.path("m.obj"),
                                     "--resolution", "20",
                                     "--height",     "3",
                                     "--snapshots",  folder.path("step%d.png")});
  ASSERT_EQ(outcome.status, 0) << outcome.messages;
  const Image image = readImage({folder.path("f.exr")}).image;
  ASSERT_EQ(image.height(), 20);
  for (int i = 0; i < 800; ++i) {
    const int x = i % 40, y = i / 40;
    const Vec2 p = {(x - 19.5) / 10, (9.5 - y) / 10};
    const double inside = length(p) < 1 ? 1 : 0;
    EXPECT_EQ(image.pixel(x, y)[3], inside);
    EXPECT_LT(length(image.color(x, y) - Vec3{p.x + 2 * p.y, p.y, 0} * inside), 1e-6);
  }
  EXPECT_TRUE(contains(readBytes(folder.path("s.json")), "\"converged\": true"));
  EXPECT_TRUE(
      contains(readBytes(folder.path("s.json")), "{\"vertices\": 32, \"error_estimate\": "));
  EXPECT_TRUE(contains(readBytes(folder.path("p.svg")), "</svg>"));
  EXPECT_EQ(readImage({folder.path("step1.png")}).image.width(), 40);
  const auto model = Assets(failOnWarning).model({folder.path("m.obj")});
  EXPECT_GT(model->mesh().faces.size(), 500);
  for (const Vec3& p : model->mesh().positions) EXPECT_NEAR(p.z, 3 * (p.x + 2 * p.y), 1e-9);
}

TEST(Refine, WarnsWhenTheBudgetEnds) {
  const Scratch folder;
  const Outcome outcome = runCevian(
      {"refine", folder.write("c.yaml", "curves: [{circle: {radius: 1}, values: sin(2000*pi*t)}]"),
       "--size", "16", "--max-vertices", "500", "-o", folder.path("f.png")});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_TRUE(contains(outcome.messages,
                       "was not reached within the vertex budget; the estimated error is "));
}

TEST(Refine, BadInputLeavesNothing) {
  const Scratch folder;
  const Outcome outcome = runCevian(
      {"refine", folder.write("c.yaml", "curves: [{circle: {radius: 1}, values: log(x)}]"), "-o",
       folder.path("f.png"), "--stats", folder.path("s.json")});
  EXPECT_EQ(outcome.status, 2);
  EXPECT_EQ(folder.names(), std::vector<std::string>{"c.yaml"});
}

}  // namespace
}  // namespace cevian
