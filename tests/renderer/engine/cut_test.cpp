#include "renderer/io/image/image_file.h"
#include "renderer/io/image/palette.h"
#include "renderer/trace/ray.h"
#include "tests/support/domains.h"
#include "tests/support/pictures.h"

namespace cevian {
namespace {

/// A cube whose data are its positions, so that linear precision gives the field.
class CutCube : public testing::Test {
 protected:
  CutCube() {
    folder.write("cube.obj", cubeObj());
    folder.write("values.csv", cubeCsv());
  }

  Image draw(const std::vector<std::string>& settings = {}) const {
    return renderText(folder, R"(
image: {width: 40, height: 40, samples: 1, aovs: [position, normal, albedo]}
camera: {type: orthographic, position: [0, 0, 5], look_at: [0, 0, 0], height: 4}
lights: [{direction: [0, 0, -1], intensity: 3.14159265358979}]
fields: {inside: {mesh: cube.obj, values: values.csv}}
objects:
  - mesh: cube.obj
    material: {color: {field: inside}}
    cut: [{point: [0, 0, 0.25], normal: [0, 0, 1]}]
)",
                      settings);
  }

  static double depthAt(const Image& image, int x, int y) { return layerAt(image, x, y, "P.X").z; }

  Scratch folder;
};

TEST_F(CutCube, TheCapShowsTheFieldAndIsLit) {
  const Image image = draw();
  EXPECT_EQ(meanOf(image, "A"), 0.25);
  EXPECT_LT(worstCovered(image,
                         [&](int x, int y) {
                           const Vec3 expected = {(x + 0.5) / 10 - 2, 2 - (y + 0.5) / 10, 0.25};
                           return length(layerAt(image, x, y, "albedo.R") - expected) +
                                  length(image.color(x, y) - max(expected, {})) +
                                  length(layerAt(image, x, y, "N.X") - Vec3{0, 0, 1});
                         }),
            1e-5);
}

TEST_F(CutCube, CutAndFieldMoveWithTheObject) {
  const Image image = draw({"camera={}", "objects.0.transform={scale: 2, translate: [10, 0, 0]}",
                            "objects.0.cut.1={point: [0.5, 0.5, 0], normal: [1, 1, 0]}"});
  EXPECT_LT(worstCovered(image,
                         [&](int x, int y) {
                           const Vec3 p = (layerAt(image, x, y, "P.X") - Vec3{10, 0, 0}) / 2;
                           const double fromSurface =
                               std::max({maxComponent(max(p, -p)) - 1, p.z - 0.25, p.x + p.y - 1});
                           return length(layerAt(image, x, y, "albedo.R") - p) +
                                  std::abs(fromSurface);
                         }),
            1e-5);
}

TEST_F(CutCube, AWedgeRemovesOnlyWhatIsPastAllItsPlanes) {
  const Image image =
      draw({"objects.0.cut=[{wedge: [{point: [0, 0, 0], normal: [0, 0, 1]}, {point: [0, 0, 0], "
            "normal: [1, 0, 0]}]}]"});
  EXPECT_LT(
      worstCovered(image,
                   [&](int x, int y) { return std::abs(depthAt(image, x, y) - (x < 20 ? 1 : 0)); }),
      1e-6);
}

TEST_F(CutCube, APlaneThroughAFaceOrAnEdgeLeavesNoHole) {
  const Image throughFace = draw({"objects.0.cut.0.point=[0, 0, 1]"});
  EXPECT_EQ(worstCovered(throughFace,
                         [&](int x, int y) { return std::abs(depthAt(throughFace, x, y) - 1); }),
            0);
  const Image diagonal = draw({"objects.0.cut.0={point: [0, 0, 0], normal: [1, 0, 1]}"});
  EXPECT_EQ(meanOf(diagonal, "A"), 0.25);
  EXPECT_LT(worstCovered(diagonal,
                         [&](int x, int y) {
                           return std::abs(dot(layerAt(diagonal, x, y, "P.X"), {1, 0, 1}));
                         }),
            1e-6);
}

TEST_F(CutCube, CavitiesStayOpen) {
  folder.write("cube.obj", cubeObj() + cubeObj(0.5, 9));
  folder.write("values.csv", cubeCsv() + cubeCsv());
  const Image image = draw();
  EXPECT_EQ(depthAt(image, 20, 20), -0.5);
  EXPECT_EQ(depthAt(image, 27, 20), 0.25);
}

TEST_F(CutCube, CapsCastShadowsAndRemovedPartsDoNot) {
  // Only a slab from z = -0.25 to 0.25 is left, and the light passes it at 45°.
  const Image image =
      draw({"objects.0.cut.1={point: [0, 0, -0.25], normal: [0, 0, -1]}",
            "lights.0.direction=[1, 0, -1]", "camera.height=8",
            "objects.1={shape: box, transform: {scale: [9, 9, 1], translate: [0, 0, -3]}}"});
  EXPECT_EQ(image.color(30, 20).x, 0);
  EXPECT_NEAR(image.color(37, 20).x, 0.7 * std::sqrt(0.5), 1e-6);
}

TEST_F(CutCube, ScalarsGoThroughTheColourMap) {
  folder.write("values.csv", "10\n30\n10\n30\n10\n30\n10\n30\n");
  const Image image = draw({"fields.inside.colormap=inferno"});
  EXPECT_LT(worstCovered(image,
                         [&](int x, int y) {
                           return length(layerAt(image, x, y, "albedo.R") -
                                         Colormap::named("inferno").at((x - 9.5) / 20));
                         }),
            1e-5);
}

TEST_F(CutCube, VertexColoursFillTheCapByThemselves) {
  std::string obj = cubeObj();
  for (size_t end = obj.find('\n'), i = 0; i < 8; ++i, end = obj.find('\n', end + 7))
    obj.insert(end, i < 4 ? " 0 0 1" : " 1 0 0");
  folder.write("cube.obj", obj);
  EXPECT_LT(length(draw({"objects.0.material={}"}).color(17, 22) - Color{0.625, 0, 0.375}), 1e-5);
  EXPECT_LT(length(draw({"objects.0.cap_material={color: 0.3}"}).color(17, 22) - grey(0.3)), 1e-6);
}

TEST_F(CutCube, ATextureIsLookedUpByInterpolatedUv) {
  Image ramp(64, 1, {"R", "G", "B"});
  for (int x = 0; x < 64; ++x) ramp.setColor(x, 0, grey(x < 32 ? 0.1 : 0.9));
  writeImage(ramp, folder.path("halves.exr"));
  folder.write("cube.obj",
               "v -1 -1 -1\nv 1 -1 -1\nv 0 1 -1\nv 0 0 2\nvt 0.25 0\nvt 0.75 0\nvt 0.5 0\n"
               "f 1/1 3/3 2/2\nf 1/1 2/2 4/3\nf 2/2 3/3 4/3\nf 3/3 1/1 4/3\n");
  const Image image =
      draw({"fields.inside={mesh: cube.obj, texture: halves.exr, interpolate: uv}"});
  EXPECT_LT(
      worstCovered(image,
                   [&](int x, int y) {
                     return std::abs(layerAt(image, x, y, "albedo.R").x - (x < 20 ? 0.1 : 0.9));
                   }),
      1e-6);
}

TEST_F(CutCube, AMeshWithoutAnInsideCannotBeCut) {
  folder.write("cube.obj", cubeObj().substr(0, cubeObj().find("f 5")));
  EXPECT_TRUE(contains(errorOf([&] { draw(); }), "cube.obj:9: the mesh is not closed"));
  EXPECT_EQ(meanOf(draw({"objects.0.cut=[]"}), "A"), 0.25);
}

}  // namespace
}  // namespace cevian
