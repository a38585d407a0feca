#include <fmt/format.h>

#include "interp/fields/make_field.h"
#include "interp/geometry/polygon_set.h"
#include "renderer/io/image/image_file.h"
#include "renderer/trace/ray.h"
#include "tests/support/domains.h"
#include "tests/support/pictures.h"

namespace cevian {
namespace {

const char* const kFromFront = R"(
image: {width: 48, height: 48, samples: 1, aovs: [normal, position, albedo, uv, depth]}
camera: {type: orthographic, position: [0, 0, 5], look_at: [0, 0, 0], height: 4}
lights: [{direction: [0, 0, -1], intensity: 3.14159265358979}]
objects: [{mesh: mesh.obj}]
)";

class ConcaveFace : public testing::Test {
 protected:
  ConcaveFace() {
    std::string obj;
    for (size_t i = 0; i < star.size(); ++i) {
      const Vec3 normal = normalized(Vec3{data(i, 3) - 0.5, data(i, 4) - 0.5, 1});
      normals.append({normal.x, normal.y, normal.z});
      obj += fmt::format("v {} {} 0 {} {} {}\nvt {} {}\nvn {} {} {}\n", star[i].x, star[i].y,
                         data(i, 0), data(i, 1), data(i, 2), data(i, 3), data(i, 4), normal.x,
                         normal.y, normal.z);
    }
    obj += "f";
    for (size_t i = 1; i <= star.size(); ++i) obj += fmt::format(" {0}/{0}/{0}", i);
    folder.write("mesh.obj", obj);
  }

  /// How far the picture's colours, uv and normals are from the face's mean value interpolation.
  double distanceFromMeanValue(const std::string& shading) const {
    const Image image = renderText(folder, kFromFront, {"objects.0.shading=" + shading});
    const auto coordinates = makeCoordinates(PolygonSet({star}));
    return worstCovered(image, [&](int x, int y) {
      const Table weights =
          coordinates->evaluate(Table::fromCells(2, {(x + 0.5) / 12 - 2, 2 - (y + 0.5) / 12}));
      const Table d = product(weights, data), n = product(weights, normals);
      return length(layerAt(image, x, y, "albedo.R") - Vec3{d(0, 0), d(0, 1), d(0, 2)}) +
             length(layerAt(image, x, y, "uv.U") - Vec3{d(0, 3), d(0, 4), 5}) +
             length(layerAt(image, x, y, "N.X") - normalized(Vec3{n(0, 0), n(0, 1), n(0, 2)}));
    });
  }

  Random random{1};
  Polygon star = randomStar(random, 9, 0.5, 2);
  Table data = random.table(9, 5, 0, 1), normals{0, 3};
  Scratch folder;
};

TEST_F(ConcaveFace, GeneralizedInterpolatesOverTheWholeFace) {
  EXPECT_LT(distanceFromMeanValue("generalized"), 1e-6);
}

TEST_F(ConcaveFace, PhongDoesNot) {
  EXPECT_GT(distanceFromMeanValue("phong"), 0.05);
}

TEST_F(ConcaveFace, FlatHasTheFacesNormal) {
  const Image image = renderText(folder, kFromFront, {"objects.0.shading=flat"});
  EXPECT_LT(worstCovered(image,
                         [&](int x, int y) {
                           return length(layerAt(image, x, y, "N.X") - Vec3{0, 0, 1});
                         }),
            1e-7);
  EXPECT_NEAR(meanOf(image, "A") * 16, signedArea(star), 0.05);
}

TEST(Shading, GouraudBlendsLightAndPhongBlendsNormals) {
  const Scratch folder;
  folder.write("mesh.obj",
               "v -2 -2 0\nv 2 -2 0\nv 0 2 0\nvn -3 0 4\nvn 3 0 4\nvn 0 3 4\nf 1//1 2//2 3//3\n");
  const Image gouraud = renderText(folder, kFromFront, {"objects.0.shading=gouraud"});
  EXPECT_LT(worstCovered(gouraud,
                         [&](int x, int y) { return std::abs(gouraud.color(x, y).x - 0.7 * 0.8); }),
            1e-6);
  const Image phong = renderText(folder, kFromFront, {"objects.0.shading=phong"});
  EXPECT_LT(
      worstCovered(phong,
                   [&](int x, int y) {
                     return std::abs(phong.color(x, y).x - 0.7 * layerAt(phong, x, y, "N.X").z);
                   }),
      1e-6);
  EXPECT_GT(phong.color(24, 36).x, 0.68);
}

TEST(Shading, ACoarseBallHasNoTerminatorSteps) {
  Random random(1);
  const ClosedMesh ball = randomBall(random, 1, 0);
  std::string obj;
  for (const Vec3& p : ball.positions())
    obj += fmt::format("v {} {} {}\n", 2 * p.x, 2 * p.y, 2 * p.z);
  for (const auto& [a, b, c] : ball.triangles())
    obj += fmt::format("f {} {} {}\n", a + 1, b + 1, c + 1);
  const Scratch folder;
  folder.write("mesh.obj", obj);
  const Vec3 toLight = normalized(Vec3{5, 2, 1});
  const Image image = renderText(folder, kFromFront, {"lights.0.direction=[-5, -2, -1]"});
  EXPECT_LT(worstCovered(image,
                         [&](int x, int y) {
                           return std::abs(
                               image.color(x, y).x -
                               0.7 * std::max(0.0, dot(layerAt(image, x, y, "N.X"), toLight)));
                         }),
            0.02);
}

TEST(Shading, ComputedNormalsHonourCreasesAndGroups) {
  const auto cornerTilt = [](const std::string& statement,
                             const std::vector<std::string>& settings) {
    const Scratch folder;
    folder.write("mesh.obj", statement + cubeObj());
    return layerAt(renderText(folder, kFromFront, settings), 35, 12, "N.X").x;
  };
  EXPECT_EQ(cornerTilt("", {}), 0);
  EXPECT_NEAR(cornerTilt("", {"objects.0.crease_angle=100"}), std::sqrt(1.0 / 3), 0.02);
  EXPECT_NEAR(cornerTilt("s 1\n", {}), std::sqrt(1.0 / 3), 0.02);
  EXPECT_EQ(cornerTilt("s off\n", {"objects.0.crease_angle=100"}), 0);
  EXPECT_EQ(cornerTilt("s 1\n", {"objects.0.normals=recompute"}), 0);
}

TEST(Shading, MaterialLibrariesGiveColoursAndSrgbTextures) {
  const Scratch folder;
  Image texture(1, 2, {"R", "G", "B"});
  texture.setColor(0, 0, {0.2158605, 0, 1});  // 128 in sRGB.
  writeImage(texture, folder.path("maps/top.png"));
  folder.write("a.mtl", "newmtl plain\nKd 0.1 0.2 0.3\nnewmtl mapped\nmap_Kd maps\\top.png\n");
  folder.write("mesh.obj",
               "mtllib a.mtl\nv 0 -2 0\nv 0 2 0\nv -2 0 0\nv 2 0 0\nvt 0.5 0.75\n"
               "usemtl plain\nf 1 2 3\nusemtl mapped\nf 1/1 4/1 2/1\n");
  const Image image = renderText(folder, kFromFront);
  EXPECT_LT(length(image.color(20, 24) - Color{0.1, 0.2, 0.3}), 1e-6);
  EXPECT_LT(length(image.color(28, 24) - Color{0.2158605, 0, 1}), 1e-6);
}

TEST(Transforms, MovePositionsAndNormals) {
  // A mirrored ellipsoid with half axes 0.5, 1.5 and 1, after its turn.
  const Image image = renderText({}, kFromFront,
                                 {"objects.0={shape: sphere, transform: {scale: [-1.5, 0.5, 1], "
                                  "rotate: [0, 0, 90], translate: [1, 0, 0]}}"});
  EXPECT_LT(
      worstCovered(image,
                   [&](int x, int y) {
                     const Vec3 inverseAxes = {2, 1 / 1.5, 1},
                                unit = (layerAt(image, x, y, "P.X") - Vec3{1, 0, 0}) * inverseAxes;
                     return std::abs(length(unit) - 1) +
                            length(layerAt(image, x, y, "N.X") - normalized(unit * inverseAxes));
                   }),
      0.01);
  EXPECT_GT(image.color(36, 24).x, 0.65);
}

TEST(Camera, PerspectiveHasItsVerticalFieldOfView) {
  const Image image =
      renderText({}, kFromFront,
                 {"image.width=96", "objects.0={shape: box, transform: {scale: [99, 99, 1]}}",
                  "camera={position: [0, 0, 5], look_at: [0, 0, 0], fov: 90}"});
  EXPECT_LT(length(layerAt(image, 0, 0, "P.X") - Vec3{-8 + 1.0 / 12, 4 - 1.0 / 12, 1}), 1e-5);
}

TEST(Camera, FramesAndLightsAnySizeAnywhere) {
  const std::string scene = "image: {width: 40, height: 30, samples: 4}\nobjects: [{shape: torus}]";
  const Image usual = renderText({}, scene);
  EXPECT_GT(meanOf(usual, "A"), 0.25);
  EXPECT_GT(meanOf(usual, "G"), 0.08);
  for (int x = 0; x < 40; ++x) EXPECT_EQ(usual.pixel(x, 0)[3] + usual.pixel(x, 29)[3], 0);
  for (const std::string transform :
       {"{scale: 1e-9}", "{scale: 1e9}", "{translate: [1e7, -2e7, 3e7]}"}) {
    const Image image = renderText({}, scene, {"objects.0.transform=" + transform});
    EXPECT_LT(
        worstCovered(image,
                     [&](int x, int y) { return length(image.color(x, y) - usual.color(x, y)); }),
        1e-3)
        << transform;
  }
}

}  // namespace
}  // namespace cevian
