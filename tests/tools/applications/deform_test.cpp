#include <gtest/gtest.h>
#include "renderer/io/mesh/mesh_file.h"
#include "tests/support/domains.h"
#include "tests/support/files.h"
#include "tests/support/pictures.h"

namespace cevian {
namespace {

class DeformCommand : public testing::Test {
 protected:
  DeformCommand() {
    folder.write("paint.mtl", "newmtl red\nKd 1 0 0\n");
    folder.write("mesh.obj",
                 "mtllib paint.mtl\nv 0 0 0 1 0 0\nv 9 9 9 0 0 0\nv .5 0 .5 0 1 0\nv .5 .5 .5 0 0 "
                 "1\nv 0 .5 0 1 1 1\n"
                 "vt 0.25 0.75\nvn -1 0 1\ng fin\nusemtl red\nf 1/1/1 3/1/1 4/1/1 5/1/1\n");
    Mesh cage = readMesh({folder.write("cage.obj", cubeObj())}, failOnWarning);
    for (Vec3& p : cage.positions) p.x *= 2;
    writeObj(cage, folder.path("wide.obj"), failOnWarning);
  }

  Outcome deform(std::vector<std::string> words, const char* mesh = "mesh.obj",
                 const char* cage = "cage.obj") const {
    words.insert(words.begin(), {"deform", mesh, "--cage", cage});
    for (std::string& word : words) {
      if (word.find('.') != std::string::npos) word = folder.path(word);
    }
    return runCevian(words);
  }
  Mesh mesh(const std::string& name) const { return readMesh({folder.path(name)}, failOnWarning); }

  Scratch folder;
};

TEST_F(DeformCommand, ChangesOnlyPositionsAndNormals) {
  ASSERT_EQ(deform({"--to", "wide.obj", "-o", "elsewhere/out.obj"}).status, 0);
  const Mesh before = mesh("mesh.obj"), after = mesh("elsewhere/out.obj");
  EXPECT_EQ(after.cornerVertices, before.cornerVertices);
  EXPECT_EQ(after.faceSizes, before.faceSizes);
  EXPECT_EQ(after.colors, before.colors);
  EXPECT_EQ(after.uvs, before.uvs);
  EXPECT_EQ(after.materials.at(after.faces[0].material).color, (Color{1, 0, 0}));
  EXPECT_EQ(after.labels.at(after.faces[0].label).group, "fin");
  for (size_t i = 0; i < 5; ++i)
    EXPECT_LT(length(after.positions[i] - before.positions[i] * Vec3{2, 1, 1}), 1e-9);
  for (const uint32_t normal : after.cornerNormals)
    EXPECT_LT(length(after.normals.at(normal) - normalized(Vec3{-1, 0, 2})), 1e-9);
}

TEST_F(DeformCommand, SavedWeightsServeEveryPoseOfTheirOwnMeshAndCage) {
  ASSERT_EQ(deform({"--method", "max_entropy", "--to", "cage.obj", "wide.obj", "-o", "pose%d.obj",
                    "--save-weights", "a.weights"})
                .status,
            0);
  EXPECT_EQ(mesh("pose0.obj").positions, mesh("mesh.obj").positions);
  const std::vector<std::string> again = {"--weights", "a.weights", "--to",
                                          "wide.obj",  "-o",        "out.obj"};
  ASSERT_EQ(deform(again).status, 0);
  EXPECT_EQ(readBytes(folder.path("out.obj")), readBytes(folder.path("pose1.obj")));
  EXPECT_TRUE(contains(deform(again, "pose1.obj").messages, "a different mesh"));
  EXPECT_TRUE(contains(deform(again, "mesh.obj", "wide.obj").messages, "a different cage"));
  std::string bytes = readBytes(folder.path("a.weights"));
  bytes.back() ^= 1;
  folder.write("a.weights", bytes);
  EXPECT_TRUE(contains(deform(again).messages, "damaged"));
  folder.write("a.weights", "cevian weights 2\n");
  EXPECT_TRUE(contains(deform(again).messages, "version '2'"));
}

TEST_F(DeformCommand, ReadsWeightsOfVersion1) {
  folder.write("old.weights", readBytes(projectPath("tests/data/version_1.weights")));
  ASSERT_EQ(deform({"--weights", "old.weights", "--to", "wide.obj", "-o", "out.obj"}).status, 0);
  EXPECT_LT(length(mesh("out.obj").positions[3] - Vec3{1, 0.5, 0.5}), 1e-12);
}

TEST_F(DeformCommand, NamesCagesThatDoNotMatchAndVerticesOutside) {
  EXPECT_TRUE(
      contains(deform({"--to", "mesh.obj", "-o", "out.obj"}).messages, "it has 5 vertices"));
  folder.write("small.obj", cubeObj(0.25));
  const Outcome outside = deform({"--to", "wide.obj", "-o", "out.obj", "--method", "wachspress"},
                                 "mesh.obj", "small.obj");
  EXPECT_EQ(outside.status, 2);
  EXPECT_TRUE(contains(outside.messages, "vertex 3 (0.5, 0, 0.5) and 2 more are outside"));
}

TEST_F(DeformCommand, ASceneShowsTheSamePose) {
  ASSERT_EQ(deform({"--to", "wide.obj", "-o", "out.obj"}).status, 0);
  const std::string scene =
      "image: {width: 24, height: 24, samples: 1, aovs: [normal, position]}\nobjects:\n- ";
  const Image posed =
      renderText(folder, scene + "{mesh: mesh.obj, cage: cage.obj, pose: wide.obj}");
  EXPECT_GT(meanOf(posed, "A"), 0.1);
  EXPECT_TRUE(
      std::ranges::equal(posed.samples(), renderText(folder, scene + "mesh: out.obj").samples()));
}

}  // namespace
}  // namespace cevian
