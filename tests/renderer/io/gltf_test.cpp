#include "tests/renderer/io/mesh_fixture.h"

namespace cevian {
namespace {

TEST_F(MeshFormats, GltfIntegersMayHaveAPointOrAnExponent) {
  const std::string gltf =
      replaced(replaced(sample("tetra.gltf"), R"("count": 12)", R"("count": 1.2e1)"),
               R"("index": 0)", R"("index": 0.0, "texCoord": 0.0)");
  EXPECT_LT(largestDifference(dataOf(folder.write("a.gltf", gltf)), colors), 1e-3);
  EXPECT_TRUE(contains(fault("a.gltf", replaced(gltf, "1.2e1", "11.5")), "a whole number"));
  EXPECT_TRUE(contains(warnings("a.gltf", replaced(gltf, R"("texCoord": 0.0)", R"("texCoord": 1)")),
                       "100% of the surface lacks the 'TEXCOORD_1'"));
}

TEST_F(MeshFormats, GltfPrimitivesThatShareVerticesKeepTheirOwnColours) {
  std::string gltf = replaced(sample("tetra.gltf"),
                              R"({"POSITION": 0, "TEXCOORD_0": 1}, "indices": 2, "material": 0})",
                              R"({"POSITION": 0}, "indices": 2, "material": 0},
         {"attributes": {"POSITION": 0}, "indices": 2, "material": 1},
         {"attributes": {"POSITION": 0, "COLOR_0": 0}, "indices": 2})");
  gltf = replaced(gltf, R"([1, 1, 1, 1], "baseColorTexture": {"index": 0})",
                  R"([1, 0, 0, 1]}}, {"pbrMetallicRoughness": {"baseColorFactor": [0, 0, 1, 1])");
  const Mesh mesh = read("a.gltf", gltf);
  EXPECT_EQ(mesh.colors.at(mesh.cornerVertices.at(0)), (Color{1, 0, 0}));
  EXPECT_EQ(mesh.colors.at(mesh.cornerVertices.at(12)), (Color{0, 0, 1}));
}

TEST_F(MeshFormats, GltfMayBeCompressedSkinnedAndMorphed) {
  for (const std::string name : {"draco.gltf", "meshopt.gltf", "posed.gltf"}) {
    const std::string path = folder.write(name, sample(name));
    const Model model(readMesh({path}, failOnWarning));
    EXPECT_LT(length(model.bounds().low) + length(model.bounds().high - Vec3{2, 2, 2}), 1e-6)
        << name;
    EXPECT_EQ(model.solid().repairs().turnedFaces, 0) << name;
    EXPECT_LT(largestDifference(dataOf(path), colors), 1e-3) << name;
  }
}

TEST_F(MeshFormats, GltfWithDamagedCompressionIsRefused) {
  EXPECT_TRUE(contains(fault("a.gltf", replaced(sample("draco.gltf"), R"("byteLength": 127)",
                                                R"("byteLength": 40)")),
                       "Draco data are damaged"));
  EXPECT_TRUE(contains(fault("a.gltf", replaced(sample("meshopt.gltf"), R"("byteLength": 90)",
                                                R"("byteLength": 70)")),
                       "meshopt data are damaged"));
}

TEST_F(MeshFormats, GltfNodesWithAZeroScaleAreHidden) {
  const std::string gltf = replaced(
      replaced(sample("meshopt.gltf"), R"("nodes": [0])", R"("nodes": [0, 1])"), R"({"mesh": 0})",
      R"({"mesh": 0}, {"mesh": 0, "scale": [0, 0, 0], "translation": [90, 0, 0]})");
  EXPECT_EQ(Model(read("a.gltf", gltf)).bounds().high, (Vec3{2, 2, 2}));
}

TEST_F(MeshFormats, GltfTexturesMayBeWebp) {
  ASSERT_EQ(runShell("oiiotool --pattern constant:color=1,0,0 8x8 3 -o red.webp", folder), 0);
  const std::string gltf =
      replaced(replaced(sample("tetra.gltf"), "quadrant%73.png", "red.webp"), R"({"source": 0})",
               R"({"extensions": {"EXT_texture_webp": {"source": 0}}})");
  EXPECT_LT(largestDifference(dataOf(folder.write("a.gltf", gltf)),
                              toTable(std::vector<Vec3>(4, {1, 0, 0}))),
            0.02);
}

TEST_F(MeshFormats, GltfSamplersSayHowATextureWraps) {
  // The first two vertices come to lie at u = 1.25 and 1.75, over a red and green row of texels.
  const auto greens = [&](const std::string& mode) {
    std::string gltf =
        replaced(sample("meshopt.gltf"), R"("index": 0)",
                 R"("index": 0, "extensions": {"KHR_texture_transform": {"offset": [1, 0]}})");
    gltf = replaced(gltf, R"([{"source": 0}])",
                    R"([{"source": 0, "sampler": 0}], "samplers": [{"wrapS": )" + mode + "}]");
    const Table data = dataOf(folder.write("a.gltf", gltf));
    return Vec2{std::round(100 * data(0, 1)), std::round(100 * data(1, 1))};
  };
  EXPECT_EQ(greens("10497"), (Vec2{0, 100}));
  EXPECT_EQ(greens("33071"), (Vec2{100, 100}));
  EXPECT_EQ(greens("33648"), (Vec2{100, 0}));
}

TEST_F(MeshFormats, GltfVertexColoursMultiplyTheTexture) {
  // The positions serve as the colours.
  const std::string gltf = replaced(
      replaced(sample("posed.gltf"), R"("POSITION": 0,)", R"("POSITION": 0, "COLOR_0": 0,)"),
      "quadrants.png", "grey.png");
  ASSERT_EQ(runShell("oiiotool --pattern constant:color=0.7373 4x4 3 -d uint8 -o grey.png", folder),
            0);
  const Table expected = scaled(Table::fromCells(3, {0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1}), 0.50289);
  EXPECT_LT(largestDifference(dataOf(folder.write("a.gltf", gltf)), expected), 1e-3);
  const Image picture = renderText(folder,
                                   "image: {width: 9, height: 9, samples: 1, aovs: [albedo, "
                                   "position]}\nobjects: [{mesh: a.gltf}]");
  EXPECT_LT(worstCovered(picture,
                         [&](int x, int y) {
                           return length(layerAt(picture, x, y, "albedo.R") -
                                         layerAt(picture, x, y, "P.X") * 0.50289 / 2);
                         }),
            1e-3);
}

TEST_F(MeshFormats, GltfAlphaMasksCutHolesThatLightPassesThrough) {
  ASSERT_EQ(
      runShell("oiiotool --pattern constant:color=1,1,1,0.3 4x4 4 -d uint8 -o faint.png", folder),
      0);
  const auto picture = [&](const std::string& alpha) {
    folder.write("a.gltf", replaced(replaced(sample("meshopt.gltf"), "quadrants.png", "faint.png"),
                                    R"("pbrMetallic)", alpha + R"("pbrMetallic)"));
    return renderText(folder,
                      "image: {width: 16, height: 16, samples: 1}\n"
                      "camera: {position: [1, 8, 1.1], look_at: [1, 0, 1]}\n"
                      "lights: [{type: directional, direction: [1, -1, 1]}]\n"
                      "objects: [{mesh: a.gltf}, {shape: ground}]");
  };
  const Image opaque = picture(""), cut = picture(R"("alphaMode": "MASK", )");
  EXPECT_EQ(meanOf(picture(R"("alphaMode": "MASK", "alphaCutoff": 0.2, )"), "R"),
            meanOf(opaque, "R"));
  const auto unevenness = [](const Image& image) {
    return worstCovered(
        image, [&](int x, int y) { return length(image.color(x, y) - image.color(0, 0)); });
  };
  EXPECT_GT(unevenness(opaque), 0.1);
  EXPECT_LT(unevenness(cut), 1e-6);
}

TEST_F(MeshFormats, GltfNotesWhatItPassesOverWithoutAWarning) {
  const std::string gltf = replaced(sample("tetra.gltf"), R"("pbrMetallic)",
                                    R"("normalTexture": {"index": 0}, "pbrMetallic)");
  EXPECT_EQ(read("a.gltf", gltf).unreadLooks, std::set<std::string>{"normal maps"});
}

}  // namespace

}  // namespace cevian
