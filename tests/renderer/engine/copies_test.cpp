#include "tests/support/domains.h"
#include "tests/support/pictures.h"

namespace cevian {
namespace {

/// Ten knots are enough to be traced as copies of one. Crease angles that differ keep them apart,
/// and change nothing on so smooth a mesh.
Image drawKnots(bool areAlike, const std::string& keys) {
  const Scratch folder;
  std::string scene = R"(
image: {width: 150, height: 60, samples: 1, aovs: [normal, position]}
camera: {direction: [0.1, -0.2, -1]}
objects:
)";
  for (int i = 0; i < 10; ++i) {
    scene += "  - {mesh: '" + projectPath("scenes/assets/knot.obj").string() + "', " + keys +
             ", crease_angle: " + std::to_string(areAlike ? 170 : 170 + i) +
             ", transform: {scale: [" + joined({i % 2 == 0 ? 1.0 : -1.0, 1 - 0.05 * i, 1.3}, ',') +
             "], rotate: [" + joined({10.0 * i, 5.0 * i, 0}, ',') + "], translate: [" +
             joined({2.0 * (i % 5), i < 5 ? 0.0 : 2.0, 0}, ',') + "]}}\n";
  }
  return renderText(folder, scene);
}

TEST(Copies, LookLikeSeparateObjects) {
  for (const char* keys :
       {"shading: generalized", "shading: gouraud, material: {type: glossy}",
        "cut: {point: [0, 0, 0.2], normal: [0, 0, 1]}, cap_material: {color: 1}"}) {
    const Image copies = drawKnots(true, keys), separate = drawKnots(false, keys);
    EXPECT_GT(meanOf(separate, "A"), 0.15);
    int differing = 0;
    for (int y = 0; y < copies.height(); ++y) {
      for (int x = 0; x < copies.width(); ++x) {
        double error = 0;
        for (const char* layer : {"R", "N.X", "P.X"})
          error += length(layerAt(copies, x, y, layer) - layerAt(separate, x, y, layer));
        differing += error < 1e-4 ? 0 : 1;
      }
    }
    // Rounding may decide a ray at the very edge of a shadow.
    EXPECT_LE(differing, 3) << keys;
  }
}

}  // namespace
}  // namespace cevian
