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

TEST_F(MeshFormats, ColoursFollowOneRuleInObjPlyAndOff) {
  const auto expectEach = [&](const std::string& comment, const std::string& color,
                              Color expected) {
    const std::string rows =
        "0 0 0 " + color + "\n1 0 0 " + color + "\n0 1 0 " + color + "\n3 0 1 2\n";
    std::string ply = "ply\nformat ascii 1.0\ncomment " + comment + "\nelement vertex 3\n";
    for (const char* name : {"x", "y", "z", "r", "g", "b"})
      ply += "property float " + std::string(name) + "\n";
    ply += "element face 1\nproperty list uchar int vertex_index\nend_header\n";
    const std::string obj = "# " + comment + "\n" + paintedObj(color),
                      off = "COFF\n# " + comment + "\n3 1 0\n" + rows;
    for (const Mesh& mesh : {read("a.obj", obj), read("a.ply", ply + rows), read("a.off", off)})
      EXPECT_LT(length(mesh.colors.at(0) - expected), 1e-3) << mesh.source << " with " << color;
  };
  expectEach("by hand", "188 137 99", kClay);
  expectEach("by hand", "0.737254918 0.537254930 0.388235301", kClay);
  expectEach("VCGLIB generated", "0.737 0.537 0.388", kClay);
  expectEach("by hand", "0.502886 0.250158 0.124772", kClay);
}

TEST_F(MeshFormats, StlHasColoursInTwoDialects) {
  const auto colorsWith = [&](const std::string& header, const std::array<uint16_t, 4>& facets) {
    std::string stl =
        sample("binary.stl").replace(0, 80, header + std::string(80 - header.size(), ' '));
    for (size_t i = 0; i < 4; ++i)
      stl.replace(132 + 50 * i, 2, {char(facets[i] & 255), char(facets[i] >> 8)});
    const Mesh mesh = read("a.stl", stl);
    std::vector<Vec3> found;
    for (const Mesh::Face& face : mesh.faces)
      found.push_back(face.material == kNone ? grey(-1) : mesh.materials[face.material].color);
    return toTable(found);
  };
  const auto expect = [](const Table& found, const std::vector<Vec3>& expected) {
    EXPECT_LT(largestDifference(found, toTable(expected)), 1e-5);
  };
  const std::string magics = "COLOR=\xBC\x89\x63\xFF";
  expect(colorsWith(magics, {0x001F, 0x7C00, 0x8000, 0}), {{1, 0, 0}, {0, 0, 1}, kClay, {}});
  expect(colorsWith(magics, {}), {kClay, kClay, kClay, kClay});
  expect(colorsWith("VisCAM", {0x801F, 0xFC00, 0x83E0, 0x2020}),
         {{0, 0, 1}, {1, 0, 0}, {0, 1, 0}, grey(-1)});
}

TEST_F(MeshFormats, ObjIsWrittenInSrgbAndReadBackUnchanged) {
  writeObj(read("a.obj", paintedObj("0.502886 0.250158 0.124772")), folder.path("b.obj"),
           failOnWarning);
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
