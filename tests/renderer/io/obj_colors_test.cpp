#include <sstream>

#include "tests/renderer/io/mesh_fixture.h"

namespace cevian {
namespace {

/// A tetrahedron with the same words after each position.
std::string paintedObj(const std::string& color) {
  std::string text;
  for (const char* position : {"0 0 0 ", "2 0 0 ", "0 2 0 ", "0 0 2 "})
    text += "v " + (position + color) + "\n";
  return text + "f 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n";
}

/// The sRGB bytes 188, 137 and 99.
constexpr Color kClay = {0.502886, 0.250158, 0.124772};

TEST_F(MeshFormats, ObjColoursAreSrgbOnlyWhereTheFileShowsIt) {
  const std::string bytes = "0.737255 0.537255 0.388235", rough = "0.737 0.537 0.388";
  EXPECT_LT(length(read("a.obj", paintedObj(bytes)).colors[0] - kClay), 1e-5);
  EXPECT_LT(length(read("a.obj", "# Blender 4.1\n" + paintedObj(rough)).colors[0] - kClay), 1e-3);
  EXPECT_EQ(read("a.obj", paintedObj("0.2 0.4 1")).colors[0], (Color{0.2, 0.4, 1}));
  EXPECT_EQ(read("a.obj", paintedObj("0.502886 0.250158 0.124772")).colors[0], kClay);
  EXPECT_EQ(
      readMesh({folder.write("a.obj", paintedObj(bytes))}, failOnWarning, VertexColors::kLinear)
          .colors[0]
          .x,
      0.737255);
}

TEST_F(MeshFormats, ObjIsWrittenInSrgbAndReadBackUnchanged) {
  writeObj(read("a.obj", paintedObj("0.502886 0.250158 0.124772")), folder.path("b.obj"));
  EXPECT_TRUE(contains(readBytes(folder.path("b.obj")), "v 2 0 0 0.73725"));
  EXPECT_LT(length(readMesh({folder.path("b.obj")}, failOnWarning).colors[0] - kClay), 1e-6);
}

TEST_F(MeshFormats, ObjMayCarryPolypaint) {
  const Mesh mesh =
      read("a.obj", paintedObj("") + "#MRGB ff000000ffbc8963\n#MRGB 00ffffffff000000\n");
  EXPECT_LT(length(mesh.colors.at(1) - kClay), 1e-5);
  EXPECT_LT(length(mesh.colors.at(2) - grey(1)), 1e-12);
}

TEST_F(MeshFormats, WhiteObjVerticesDoNotHideATexture) {
  std::string obj;
  std::istringstream lines(sample("tetra.obj"));
  for (std::string line; std::getline(lines, line);)
    obj += line + (line.starts_with("v ") ? " 1 1 1\n" : "\n");
  EXPECT_LT(largestDifference(dataOf(folder.write("a.obj", obj)), colors), 1e-3);
}

}  // namespace

}  // namespace cevian
