// The materials of glTF and MTL files, and the tone of a frame.

#include <fmt/format.h>

#include "renderer/io/image/image_file.h"
#include "renderer/io/image/tone.h"
#include "tests/support/pictures.h"

namespace cevian {
namespace {

class FileMaterial : public testing::Test {
 protected:
  /// A picture of floats, so that it holds just these numbers: one colour on the left, and another
  /// on the right.
  void writeMap(const std::string& name, Color left, Color right) const {
    Image map(8, 1, {"R", "G", "B"});
    for (int x = 0; x < 8; ++x) map.setColor(x, 0, x < 4 ? left : right);
    writeImage(map, folder.path(name));
  }

  /// A square that faces +z. Its first uv run with x and y, and its second against x.
  std::string gltf(const std::string& material, const std::string& attributes = "") const {
    const std::array<float, 44> numbers = {-1, -1, 0, 1, -1, 0, -1, 1, 0, 1, 1, 0, 0, 1, 1,
                                           1,  0,  0, 1, 0,  1, 1,  0, 1, 1, 0, 0, 0, 0, 1,
                                           0,  1,  0, 1, 0,  1, 0,  1, 0, 1, 0, 1, 0, 1};
    folder.write("a.bin", {reinterpret_cast<const char*>(numbers.data()), sizeof(numbers)});
    const auto accessor = [](int offset, int size) {
      return fmt::format(
          R"({{"bufferView": 0, "byteOffset": {}, "componentType": 5126, "count": 4, "type": "VEC{}"}})",
          4 * offset, size);
    };
    folder.write("a.gltf", R"({"asset": {"version": "2.0"},
"buffers": [{"uri": "a.bin", "byteLength": 176}], "bufferViews": [{"buffer": 0, "byteLength": 176}],
"images": [{"uri": "map.exr"}], "textures": [{"source": 0}],
"meshes": [{"primitives": [{"mode": 5, "material": 0,
  "attributes": {"POSITION": 0, "TEXCOORD_0": 1, "TEXCOORD_1": 2)" +
                               attributes + R"(}}]}], "materials": [)" + material +
                               R"(], "accessors": [)" + accessor(0, 3) + "," + accessor(12, 2) +
                               "," + accessor(20, 2) + "," + accessor(28, 4) + "]}");
    return "a.gltf";
  }

  std::string obj(const std::string& statements) const {
    folder.write("a.mtl", "newmtl m\n" + statements + "\n");
    folder.write("a.obj",
                 "mtllib a.mtl\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\n"
                 "vt 0 1\nusemtl m\nf 1/1 2/2 3/3 4/4\n");
    return "a.obj";
  }

  /// Pixels 2 and 7 of the row lie well within the two halves.
  Image shot(const std::string& mesh, const std::vector<std::string>& settings = {}) const {
    return renderText(folder,
                      R"(
image: {width: 10, height: 1, samples: 1, aovs: [normal]}
camera: {type: orthographic, position: [0, 0, 5], look_at: [0, 0, 0], height: 0.2}
lights: [{direction: [0, 0, -1]}]
objects: [{material: {type: file}, mesh: )" +
                          mesh + "}]",
                      settings);
  }

  Scratch folder;
};

TEST_F(FileMaterial, WhiteVanishesInAFurnaceAtAnyFinishAndAngle) {
  for (const double roughness : {0.0, 0.3, 0.63, 1.0}) {
    for (const double metallic : {0.0, 0.5, 1.0}) {
      const std::string mesh = obj(fmt::format("Kd 1 1 1\nPr {}\nPm {}", roughness, metallic));
      for (const char* position : {"[0, 0, 5]", "[0, 4, 3]", "[0, 5, 0.7]"}) {
        const Image image =
            shot(mesh, {"lights=[{type: environment}]", "image.samples=1024", "camera.height=0.1",
                        std::string("camera.position=") + position});
        EXPECT_NEAR(meanOf(image, "G"), 1, 0.005) << roughness << ' ' << metallic << position;
      }
    }
  }
}

TEST_F(FileMaterial, HighlightsFollowGgxAndTheMaps) {
  // Head on, a coat of reflectance F gives F / (4 pi alpha²), where alpha is the roughness squared.
  const auto highlight = [](double reflectance, double roughness) {
    return reflectance / (4 * kPi * std::pow(roughness, 4));
  };
  writeMap("map.exr", {0, 0.4, 1}, {0, 0.8, 0});
  writeMap("rough.exr", grey(0.2), grey(0.4));
  writeMap("metal.exr", grey(1), {});
  for (const std::string& mesh :
       {gltf(R"({"pbrMetallicRoughness": {"baseColorFactor": [0.5, 0, 0, 1],
                 "roughnessFactor": 0.5, "metallicRoughnessTexture": {"index": 0}}})"),
        obj("Kd 0.5 0 0\nNs 10\nmap_Pr rough.exr\nmap_Pm metal.exr")}) {
    const Image image = shot(mesh);
    EXPECT_NEAR(image.color(2, 0).x / highlight(0.5, 0.2), 1, 0.01) << mesh;
    EXPECT_NEAR(image.color(2, 0).y, 0, 1e-6) << mesh;
    EXPECT_NEAR(image.color(7, 0).y / highlight(0.04, 0.4), 1, 0.01) << mesh;
    EXPECT_NEAR(image.color(7, 0).x - image.color(7, 0).y, 0.5 * 0.96 / kPi, 1e-3) << mesh;
  }
  EXPECT_NEAR(shot(obj("Kd 0 0 0\nKs 0.25 0.25 0.25\nNs 640")).color(2, 0).y / highlight(0.02, 0.2),
              1, 0.01);
  EXPECT_NEAR(shot(obj("Kd 0.5 0.5 0.5\nKs 0 0 0\nNs 640")).color(2, 0).y, 0.5 / kPi, 1e-6);
}

TEST_F(FileMaterial, EmissionHasItsOwnUvAndLightsOtherObjects) {
  writeMap("map.exr", {1, 0, 0}, {0, 0, 1});
  const std::string mesh = gltf(R"({"emissiveFactor": [0.5, 1, 1],
      "emissiveTexture": {"index": 0, "texCoord": 1},
      "extensions": {"KHR_materials_emissive_strength": {"emissiveStrength": 4}}})");
  EXPECT_EQ(shot(mesh, {"lights=[]"}).color(2, 0), (Color{0, 0, 4}));
  EXPECT_EQ(shot(mesh, {"lights=[]"}).color(7, 0), (Color{2, 0, 0}));
  EXPECT_EQ(shot(obj("map_Ke -o 0.5 0 map.exr"), {"lights=[]"}).color(2, 0), (Color{0, 0, 1}));
  const std::string onlyGlows = gltf(
      R"({"pbrMetallicRoughness": {"baseColorFactor": [0, 0, 0, 1]}, "emissiveFactor": [1, 0.5, 0]})");
  EXPECT_EQ(shot(onlyGlows, {"lights=[]"}).color(2, 0), (Color{1, 0.5, 0}));
  EXPECT_EQ(shot(onlyGlows, {"lights=[]", "objects.0.material.color=2"}).color(2, 0), grey(2));
  // Close to a glowing wall, a grey plane gets all of its radiance.
  EXPECT_NEAR(shot(obj("Kd 0 0 0\nKe 3 3 3"),
                   {"lights=[]", "camera.position=[0, 0, 1e-4]", "camera.look_at=[0, 0, 1]",
                    "objects.1={shape: plane, material: {color: 0.5}, transform: {rotate: [90, 0, "
                    "0], translate: [0, 0, 1e-3]}}"})
                  .color(4, 0)
                  .y,
              1.5, 1e-6);
}

TEST_F(FileMaterial, NormalMapsHaveXAlongUAndYUpwards) {
  const Vec3 tilt = {0.48, 0.6, 0.64};
  writeMap("map.exr", (tilt + grey(1)) / 2, {0.5, 0.5, 1});
  const auto expectNormal = [](const Image& image, int x, Vec3 normal) {
    EXPECT_LT(length(layerAt(image, x, 0, "N.X") - normalized(normal)), 1e-6);
    EXPECT_LT(length(layerAt(image, 9 - x, 0, "N.X") - Vec3{0, 0, 1}), 1e-6);
  };
  const std::string plain = R"({"normalTexture": {"index": 0}})";
  expectNormal(shot(gltf(plain)), 2, tilt);
  expectNormal(shot(obj("norm map.exr")), 2, tilt);
  expectNormal(shot(obj("map_Bump -bm 2 map.exr")), 2, tilt * Vec3{2, 2, 1});
  expectNormal(shot(gltf(plain), {"objects.0.transform.scale=[-1, 1, 1]"}), 7,
               tilt * Vec3{-1, 1, 1});
  expectNormal(shot(gltf(R"({"normalTexture": {"index": 0, "texCoord": 1, "scale": 0.5}})")), 7,
               tilt * Vec3{-0.5, 0.5, 1});
  // The file's own tangents run along y.
  expectNormal(shot(gltf(plain, R"(, "TANGENT": 3)")), 2, {-tilt.y, tilt.x, tilt.z});
}

TEST_F(FileMaterial, AMapAtFaultIsLeftOutWithAWarning) {
  folder.write("map.exr", "no picture");
  const std::string glowing = R"({"emissiveFactor": [1, 1, 1], "emissiveTexture": {"index": 0}})";
  for (const auto& [material, words] :
       {std::pair<std::string, std::string>{glowing, "map.exr"},
        {R"({"normalTexture": {"index": 7}, "pbrMetallicRoughness": {"roughnessFactor": -1e6}})",
         "material 0"},
        {R"({"normalTexture": {"index": 0, "scale": "big"}})", "material 0"}}) {
    const Outcome outcome = runCevian({"render", folder.path(gltf(material)), "--samples", "1",
                                       "--set", "image={width: 8, height: 8}", "--set", "lights=[]",
                                       "-o", folder.path("out.exr")});
    EXPECT_EQ(outcome.status, 0);
    EXPECT_TRUE(contains(outcome.messages, words));
    EXPECT_EQ(meanOf(readImage({folder.path("out.exr")}).image, "G"), 0);
  }
}

TEST_F(FileMaterial, CapsAreNoMetalAndTakeTheReliefOfTheirColours) {
  // A metal tetrahedron, whose grey is 0.3 at the origin, and rises by 0.075 for each unit of x.
  folder.write("a.mtl", "newmtl m\nPm 1\nPr 0\n");
  folder.write("a.obj",
               "mtllib a.mtl\nv -4 -4 -4 0 0 0\nv 8 -4 -4 0.9 0.9 0.9\nv -4 8 -4 0 0 0\n"
               "v -4 -4 12 0 0 0\nusemtl m\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n");
  std::vector<std::string> settings = {"objects.0.cut={point: [0, 0, 0], normal: [0, 0, 1]}",
                                       "objects.0.vertex_colors=linear", "camera.height=0.002",
                                       "lights.0.direction=[0, -0.8, -0.6]"};
  EXPECT_NEAR(shot("a.obj", settings).color(5, 0).y, 0.3 * 0.6 / kPi, 0.01);
  settings.emplace_back("objects.0.material.relief=0.2");
  const double slope =
      0.2 * length(Vec3{12, 12, 16}) * 0.075 * (linearToSrgb(0.3001) - linearToSrgb(0.3)) / 0.0001;
  EXPECT_LT(length(layerAt(shot("a.obj", settings), 5, 0, "N.X") - normalized(Vec3{-slope, 0, 1})),
            0.02);
}

TEST(Tone, FollowsKhronosPbrNeutral) {
  const auto shown = [](Color light, double exposure = 0, float alpha = 1) {
    Image image(1, 1, {"R", "G", "B", "A"});
    image.setColor(0, 0, light * alpha);
    image.pixel(0, 0)[3] = alpha;
    return Tone{exposure, true}.appliedTo(image).color(0, 0) / alpha;
  };
  EXPECT_LT(length(shown({0.54, 0.24, 0.14}) - Color{0.5, 0.2, 0.1}), 1e-6);
  EXPECT_LT(length(shown({0.04, 0.3, 0.3}) - Color{0.01, 0.27, 0.27}), 1e-6);
  // A peak of 1.48 is pressed to 0.94, and fades by 1 / (0.15 * 0.54 + 1).
  const Color pressed = {0.94, 0.94 * (1 - 0.5 / 1.081), 0.94 * (1 - 0.75 / 1.081)};
  EXPECT_LT(length(shown({1.52, 0.78, 0.41}) - pressed), 1e-6);
  EXPECT_LT(length(shown(Color{1.52, 0.78, 0.41} / 4, 2, 0.25) - pressed), 1e-6);
}

TEST(Tone, ChangesOnlyPicturesOf8Bits) {
  const Scratch folder;
  const std::string scene = folder.write("a.yaml", R"(
image: {width: 4, height: 4, background: 0.135, exposure: 2, tone: neutral}
objects: [{shape: sphere}]
camera: {position: [0, 0, 5], direction: [0, 0, 1]})");
  for (const auto& [name, level] : {std::pair{"a.png", 0.5}, {"a.exr", 0.135}, {"a.tif", 0.135}}) {
    ASSERT_EQ(runCevian({"render", scene, "-o", folder.path(name)}).status, 0);
    EXPECT_NEAR(meanOf(readImage({folder.path(name)}).linearColors(), "G"), level, 3e-3) << name;
  }
}

}  // namespace
}  // namespace cevian
