#include "interp/fields/make_field.h"
#include "renderer/io/image/image_file.h"
#include "tests/support/domains.h"
#include "tests/support/pictures.h"

namespace cevian {
namespace {

/// A cube whose data are x, and x + 2y + 4z.
class IsoSurfaceInCube : public testing::Test {
 protected:
  IsoSurfaceInCube() {
    folder.write("cube.obj", cubeObj());
    folder.write("values.csv", "-1,-7\n1,-5\n-1,-3\n1,-1\n-1,1\n1,3\n-1,5\n1,7\n");
  }

  Image draw(const std::vector<std::string>& settings = {}) const {
    return renderText(folder, R"(
image: {width: 40, height: 40, samples: 1, aovs: [position, normal, albedo]}
camera: {type: orthographic, position: [0, 0, 9], look_at: [0, 0, 0], height: 5}
lights: [{direction: [0, 0, -1], intensity: 3.14159265358979}]
fields: {f: {mesh: cube.obj, values: values.csv}}
objects:
  - iso_surface: {field: f, channel: 2, levels: 0.5}
    material: {color: 1}
)",
                      settings);
  }

  const Vec3 slope = {1, 2, 4};
  Scratch folder;
};

TEST_F(IsoSurfaceInCube, OfALinearFieldIsALitPlane) {
  // The mesh covers 4 of the view's 25 square units, and the default bounds 16.
  for (const auto& [where, area] : {std::pair{"inside", 4}, {"outside", 12}, {"both", 16}}) {
    const Image image = draw({std::string("objects.0.iso_surface.where=") + where});
    EXPECT_DOUBLE_EQ(meanOf(image, "A"), area / 25.0);
    EXPECT_LT(worstCovered(image,
                           [&](int x, int y) {
                             return std::abs(dot(layerAt(image, x, y, "P.X"), slope) - 0.5) +
                                    length(layerAt(image, x, y, "N.X") + normalized(slope)) +
                                    std::abs(image.color(x, y).x - normalized(slope).z);
                           }),
              1e-3)
        << where;
  }
}

TEST_F(IsoSurfaceInCube, OfATextureHasItsColorsWithoutFinerStripesThanAPixel) {
  // Red is linear in x, and so is its field. Green alternates from texel to texel.
  Image picture(1024, 1, {"R", "G", "B"});
  for (int x = 0; x < 1024; ++x) picture.setColor(x, 0, {(x + 0.5) / 1024, double(x % 2), 0.3});
  writeImage(picture, folder.path("ramp.exr"));
  std::string mesh;
  for (int i = 0; i < 8; ++i) {
    const Vec3 p = corner({{-1, -1, -1}, {1, 1, 1}, false}, i);
    mesh += "v " + std::to_string(p.x) + " " + std::to_string(p.y) + " " + std::to_string(p.z);
    mesh += p.x < 0 ? "\nvt 0.25 0\n" : "\nvt 0.75 0\n";
  }
  folder.write("cube.obj", mesh +
                               "f 1/1 3/3 4/4 2/2\nf 5/5 6/6 8/8 7/7\nf 1/1 2/2 6/6 5/5\n"
                               "f 3/3 7/7 8/8 4/4\nf 1/1 5/5 7/7 3/3\nf 2/2 4/4 8/8 6/6\n");
  const Image image =
      draw({"fields.f={mesh: cube.obj, texture: ramp.exr}",
            "objects=[{iso_surface: {field: f, levels: 0.55}}]", "camera.position=[9, 0, 1]"});
  EXPECT_GT(meanOf(image, "A"), 0.14);
  EXPECT_LT(worstCovered(
                image, [&](int x, int y) { return std::abs(layerAt(image, x, y, "P.X").x - 0.2); }),
            4e-3);
  EXPECT_LT(worstCovered(image,
                         [&](int x, int y) {
                           return length(layerAt(image, x, y, "albedo.R") - Color{0.55, 0.5, 0.3});
                         }),
            0.05);
}

TEST_F(IsoSurfaceInCube, ShowsTheNearestLevelThatACutLeaves) {
  const Image image = draw({"objects.0.iso_surface.levels=[-0.5, 0.5, 0]",
                            "objects.0.cut={point: [0, 0, 0.0625], normal: [1, 2, 4]}",
                            "objects.0.transform={scale: [2, 1, 0.5], translate: [0, 0, 1]}"});
  const Vec3 worldSlope = {0.5, 2, 8};
  EXPECT_LT(
      worstCovered(image,
                   [&](int x, int y) {
                     return std::abs(dot(layerAt(image, x, y, "P.X") - Vec3{0, 0, 1}, worldSlope)) +
                            length(layerAt(image, x, y, "N.X") + normalized(worldSlope));
                   }),
      1e-3);
}

TEST_F(IsoSurfaceInCube, CastsAShadow) {
  const Image image = draw(
      {"objects.1={shape: box, transform: {scale: [3, 3, 1], translate: [0, 0, -3]}}",
       "camera={type: orthographic, position: [0, 0, -1.5], direction: [0, 0, -1], height: 5}"});
  EXPECT_NEAR(meanOf(image, "R"), 0.7 * 21 / 25, 1e-6);
}

TEST_F(IsoSurfaceInCube, OnAWallBetweenTwoPartsHasTheColourOfTheViewersSide) {
  std::string obj, values;
  for (const int part : {0, 1}) {
    for (int i = 0; i < 8; ++i) {
      // The wall slants, so that rays meet it at all places between their samples.
      const double x = i % 2, y = i / 2 % 2, z = part + int(i > 3) + 0.3 * x + 0.2 * y;
      obj += "v " + std::to_string(x) + " " + std::to_string(y) + " " + std::to_string(z) + "\n";
      values += part == 0 ? "0,0,1\n" : "1,0,0\n";
    }
    obj +=
        "f -8 -6 -5 -7\nf -4 -3 -1 -2\nf -8 -7 -3 -4\nf -6 -2 -1 -5\nf -8 -4 -2 -6\nf -7 -5 -1 "
        "-3\n";
  }
  folder.write("parts.obj", obj);
  folder.write("parts.csv", values);
  const Image image = draw(
      {"fields.f={mesh: parts.obj, values: parts.csv, shells: separate}",
       "camera={type: orthographic, position: [0.5, 0.5, 9], direction: [0, 0, -1], height: 0.8}",
       "objects.0={iso_surface: {field: f, levels: 0.5}, material: {color: {field: f}}}"});
  EXPECT_EQ(meanOf(image, "A"), 1);
  EXPECT_NEAR(meanOf(image, "albedo.R"), 1, 1e-3);
  EXPECT_NEAR(meanOf(image, "albedo.B"), 0, 1e-3);
}

TEST_F(IsoSurfaceInCube, NamesWhatIsWrong) {
  const std::pair<std::string, std::string> cases[] = {
      {"objects.0.iso_surface.channel=3", "from 1 to 2"},
      {"objects.0.iso_surface.bounds=[0, 0, 0, 1, -1, 1]", "low to high"},
      {"objects.0.iso_surface.where=around", "outside"},
      {"objects.0.material.bump={field: f}", "no uv"},
      {"fields.f={mesh: cube.obj, vertex: 9}", "from 1 to 8"}};
  for (const auto& [setting, cause] : cases)
    EXPECT_TRUE(contains(errorOf([&, text = setting] { draw({text}); }), cause));
}

struct Agreement {
  double value = 0, normal = 0;
  size_t hits = 0;
};

/// The picture's hits against the exact coordinate function of a vertex, and its gradient.
Agreement compareWithExact(const Image& image, const ClosedMesh& mesh, size_t vertex,
                           double level) {
  std::vector<Vec3> points, normals;
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      if (image.pixel(x, y)[3] == 0) continue;
      points.push_back(layerAt(image, x, y, "P.X"));
      normals.push_back(layerAt(image, x, y, "N.X"));
    }
  }
  Table data(mesh.positions().size(), 1);
  data(vertex, 0) = 1;
  const auto field = makeField(mesh, {data});
  const Table values = field->evaluate(toTable(points)), slopes = field->gradients(toTable(points));
  Agreement result = {0, 0, points.size()};
  for (size_t i = 0; i < points.size(); ++i) {
    result.value = std::max(result.value, std::abs(values(i, 0) - level));
    result.normal +=
        length(normals[i] + normalized(Vec3{slopes(i, 0), slopes(i, 1), slopes(i, 2)})) /
        double(points.size());
  }
  return result;
}

TEST_F(IsoSurfaceInCube, OfAVertexsFunctionAgreesWithTheExactOne) {
  const Image image =
      draw({"fields.f={mesh: cube.obj, vertex: 1}", "camera={direction: [-1, -0.7, -1.2]}",
            "objects.0.iso_surface={field: f, levels: 0.3, where: both}"});
  const Agreement found = compareWithExact(image, loadSolid(folder.path("cube.obj")), 0, 0.3);
  EXPECT_GT(found.hits, 100U);
  EXPECT_LT(found.value, 1e-3);
  EXPECT_LT(found.normal, 1e-2);
}

TEST_F(IsoSurfaceInCube, ATinyPeakIsNotMissed) {
  const std::string geode = projectPath("scenes/assets/geode.obj");
  const ClosedMesh mesh = loadSolid(geode);
  const Vec3 p = mesh.positions()[700];
  const std::string place =
      "[" + std::to_string(p.x) + "," + std::to_string(p.y) + "," + std::to_string(p.z) + "]";
  const Image image =
      draw({"fields.f={mesh: '" + geode + "', vertex: 701}",
            "camera={type: orthographic, position: [0, 0, 0], look_at: " + place + ", height: 0.2}",
            "objects.0.iso_surface={field: f, levels: 0.3, cells: 3000}"});
  const Agreement found = compareWithExact(image, mesh, 700, 0.3);
  EXPECT_GT(found.hits, 100U);
  EXPECT_LT(found.value, 2e-3);
  EXPECT_LT(found.normal, 2e-2);
}

}  // namespace
}  // namespace cevian
