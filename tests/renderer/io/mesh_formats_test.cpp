#include <gtest/gtest.h>
#include "renderer/assets/model.h"
#include "tests/renderer/io/mesh_fixture.h"
#include "tests/support/domains.h"

namespace cevian {
namespace {

FieldRequest properties(const std::vector<std::string>& names) {
  FieldRequest request;
  for (const std::string& name : names) request.properties.emplace_back(name, Location{});
  return request;
}

TEST_F(MeshFormats, AllGiveTheSameTetrahedron) {
  for (const std::string name : {"tetra.obj", "text.ply", "little.ply", "big.ply", "tetra.off",
                                 "text.stl", "binary.stl", "tetra.gltf", "tetra.glb"}) {
    SCOPED_TRACE(name);
    std::string loud = name;
    std::ranges::transform(name, loud.begin(), toupper);
    const Mesh mesh = read(loud, sample(name));
    ASSERT_EQ(mesh.cornerVertices.size(), 12);
    for (size_t i = 0; i < 12; ++i)
      EXPECT_LT(length(mesh.positions[mesh.cornerVertices[i]] - corners[indices[i]]), 1e-14);
    if (name.ends_with("stl")) continue;
    EXPECT_EQ(mesh.cornerVertices, indices);
    EXPECT_LT(length(mesh.uvAt(2) - Vec2{0.75, 0.75}), 1e-4);
    EXPECT_LT(largestDifference(dataOf(folder.path(loud)), colors), 1e-3);
    writeObj(mesh, folder.path("copy/out.obj"), failOnWarning);
    EXPECT_LT(largestDifference(dataOf(folder.path("copy/out.obj")), colors), 1e-3);
  }
}

TEST_F(MeshFormats, PlyPropertiesAreData) {
  const std::string path = folder.write("a.ply", sample("big.ply"));
  EXPECT_LT(largestDifference(dataOf(path, properties({"age", "heat"})),
                              Table::fromCells(2, {0, 0.5, -1, 1.5, -2, 2.5, -3, 3.5})),
            1e-5);
  EXPECT_TRUE(contains(errorOf([&] { dataOf(path, properties({"hat"})); }), "did you mean 'heat'"));
  const Image picture =
      renderText(folder,
                 "image: {width: 9, height: 9, samples: 1, aovs: [albedo, position]}\n"
                 "fields: {a: {mesh: a.ply, property: [heat, age, age], range: [0, 4]}}\n"
                 "objects: [{mesh: a.ply, material: {color: {field: a}}}]");
  EXPECT_LT(worstCovered(picture,
                         [&](int x, int y) {
                           return std::abs(layerAt(picture, x, y, "albedo.R").x * 4 - 0.5 -
                                           dot(layerAt(picture, x, y, "P.X"), {0.5, 1, 1.5}));
                         }),
            1e-3);
}

TEST_F(MeshFormats, OffInItsUsualDialects) {
  const std::string rest = "\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n4 0 1 2 3";
  for (const char* header : {"OFF\n4 1 0", "OFF 4 1 0", "OFF4 1 0", "# no mark\n4 1 0"})
    EXPECT_EQ(read("a.off", header + rest).faceSizes, std::vector<uint32_t>{4});
  EXPECT_EQ(read("a.off", "OFF 4 1" + rest + " 255 0 0").materials.at(0).color, (Color{1, 0, 0}));
  EXPECT_TRUE(contains(fault("a.off", "OFF 4 1" + replaced(rest, "2 3", "2 4")),
                       "a.off:6: the face uses vertex 4"));
}

TEST_F(MeshFormats, OffMixesBytesAndFractionsAmongItsFaces) {
  const std::string start = "OFF 3 4 0\n0 0 0\n1 0 0\n0 1 0\n";
  const Mesh mesh = read("a.off", start +
                                      "3 0 1 2 0.5 0.25 0\n3 0 1 2 255 0 0\n"
                                      "3 0 1 2 0.0 0.0 1.0\n3 0 1 2 0 0 1\n");
  const std::vector<Color> expected = {{0.5, 0.25, 0}, {1, 0, 0}, {0, 0, 1}, {0, 0, 0.0003035}};
  for (size_t face = 0; face < expected.size(); ++face)
    EXPECT_LT(length(mesh.materials.at(mesh.faces[face].material).color - expected[face]), 1e-6);
  EXPECT_TRUE(contains(warnings("a.off", replaced(start, "3 4", "3 1") + "3 0 1 2 7\n"),
                       "a.off:5: colours given by their number"));
  EXPECT_TRUE(contains(fault("a.off", "OFF 3 1 0\n0 0 0  1 0 0  0 1 0\n3 0 1 2\n"),
                       "a.off:2: this line has more numbers than one vertex"));
}

TEST_F(MeshFormats, PlyColoursMayBeBytesInFloats) {
  const std::string start =
      "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\n"
      "property float z\nproperty float red\nproperty float green\nproperty float blue\n"
      "element face 1\nproperty list uchar int vertex_indices\nproperty float red\n"
      "property float green\nproperty float blue\nend_header\n";
  const Mesh bytes =
      read("a.ply", start + "0 0 0 255 188 0\n1 0 0 0 0 0\n0 1 0 0 0 0\n3 0 1 2 0 255 0\n");
  EXPECT_LT(length(bytes.colors[0] - Color{1, 0.50289, 0}), 1e-5);
  EXPECT_LT(length(bytes.materials.at(0).color - Color{0, 1, 0}), 1e-12);
  const Mesh bright =
      read("a.ply", start + "0 0 0 4 2 0\n1 0 0 0.5 0 0\n0 1 0 0 0 0\n3 0 1 2 0 1 0\n");
  EXPECT_EQ(bright.colors[0], (Color{4, 2, 0}));
  EXPECT_EQ(bright.materials.at(0).color, (Color{0, 1, 0}));
}

TEST_F(MeshFormats, MtlColoursThatAreNotRgbGetAWarning) {
  for (const std::string color : {"xyz 0.2 0.3 0.4", "spectral gold.rfl 1"}) {
    folder.write("tetra.mtl", "newmtl other\nKd " + color + "\n" + sample("tetra.mtl"));
    EXPECT_EQ(warnings("a.obj", sample("tetra.obj")), "");
    folder.write("tetra.mtl", "newmtl skin\nKd " + color + "\n");
    EXPECT_TRUE(contains(warnings("a.obj", sample("tetra.obj")), "tetra.mtl:2: only RGB"));
  }
}

TEST_F(MeshFormats, MirrorsTintsAndTextureTransformsApply) {
  const Mesh mirrored =
      read("a.gltf", replaced(sample("tetra.gltf"), "[2, 0, 0, 0", "[-2, 0, 0, 0"));
  EXPECT_EQ(Model(mirrored).solid().repairs().turnedFaces, 0);
  const std::string tinted = replaced(sample("tetra.gltf"), "[1, 1, 1, 1]", "[0.5, 1, 1, 1]");
  EXPECT_NEAR(dataOf(folder.write("b.gltf", tinted))(0, 0), 0.5, 1e-3);
  const std::string moved =
      R"("index": 0, "extensions": {"KHR_texture_transform": {"offset": [0, 0.5]}})";
  EXPECT_NEAR(
      dataOf(folder.write("c.gltf", replaced(sample("tetra.gltf"), R"("index": 0)", moved)))(0, 2),
      1, 1e-3);
  folder.write("tetra.mtl", replaced(sample("tetra.mtl"), "-s 1 1 1", "-o 0.5 0"));
  EXPECT_NEAR(dataOf(folder.write("d.obj", sample("tetra.obj")))(0, 1), 1, 1e-3);
}

TEST_F(MeshFormats, TheCapOfATexturedMeshHasTheMeanColourOfItsCorners) {
  Assets assets([](const std::string&) {});
  const auto model = assets.model(
      {folder.write("a.obj", replaced(sample("tetra.obj"), "f 1/1/1 3/3/1 2/2/1\n", ""))});
  const InteriorField field(std::make_shared<SurfaceData>(model, FieldRequest{}, assets), {});
  EXPECT_LT(largestDifference(field.evaluate(Table::fromCells(3, {0.5, 0.3, 1e-7})),
                              Table::fromCells(3, {1.0 / 3, 1.0 / 3, 1.0 / 3})),
            1e-5);
}

TEST_F(MeshFormats, AHeaderCannotClaimMoreThanItsFileHolds) {
  const std::string gltf = sample("tetra.gltf");
  for (const auto& [name, bytes] : std::vector<std::pair<std::string, std::string>>{
           {"a.ply", replaced(sample("little.ply"), "vertex 4", "vertex 4000000000")},
           {"a.off", replaced(sample("tetra.off"), "4 4 6", "90000000 4 6")},
           {"a.stl", sample("binary.stl").replace(83, 1, "\x7f")},
           {"b.stl", sample("binary.stl").substr(0, 200)},
           {"a.glb", sample("tetra.glb").substr(0, 500)},
           {"a.gltf", replaced(gltf, R"("count": 12)", R"("count": 120000000)")},
           {"b.gltf", replaced(gltf, R"("byteLength": 12)", R"("byteLength": 1200)")}})
    EXPECT_TRUE(contains(fault(name, bytes), "announces")) << name;
  EXPECT_TRUE(
      contains(fault("a.stl", replaced(sample("text.stl"), "endsolid tetra", "")), "ends before"));
  EXPECT_TRUE(
      contains(fault("a.gltf", replaced(gltf, "[1]", "[0]")), "nodes[0]: it has two parents"));
  EXPECT_TRUE(contains(fault("a.gltf", replaced(gltf, R"("scene": 0)",
                                                R"("extensionsRequired": ["EXT_unheard_of"])")),
                       "export it without"));
  EXPECT_TRUE(contains(fault("a.gltf", std::string(1000, '[')), "levels of nesting"));
  EXPECT_TRUE(contains(fault("a.gltf", "{\n\n,"), "line 3"));
}

TEST(Normals, DoNotDependOnTheWindingOrOnRepeats) {
  Mesh clean;
  const ClosedMesh ring = ringMesh(12, 9);
  clean.positions = ring.positions();
  for (const IndexTriangle& t : ring.triangles()) {
    clean.cornerVertices.insert(clean.cornerVertices.end(), t.begin(), t.end());
    clean.addFace(3, {});
  }
  Mesh closed;
  closed.positions = clean.positions;
  for (const auto& [a, b, c] : ring.triangles()) {
    closed.cornerVertices.insert(closed.cornerVertices.end(), {a, b, c, a});
    closed.addFace(4, {});
  }
  const std::vector<Vec3> expected = cornerNormals(Model(clean), {}),
                          ofClosed = cornerNormals(Model(closed), {});
  for (size_t face = 0; face < clean.faces.size(); ++face)
    EXPECT_LT(length(ofClosed[4 * face] - expected[3 * face]), 1e-12);
  for (const size_t step : {1, 2}) {
    Mesh turned = clean;
    for (size_t face = 0; face < turned.faces.size(); face += step)
      std::swap(turned.cornerVertices[3 * face + 1], turned.cornerVertices[3 * face + 2]);
    for (size_t face = 0; face < clean.faces.size(); face += 3 * step - 2) {
      for (size_t i = 0; i < 3; ++i)
        turned.cornerVertices.push_back(clean.cornerVertices[3 * face + i]);
      turned.addFace(3, {});
    }
    const std::vector<Vec3> found = cornerNormals(Model(turned), {});
    for (size_t corner = 0; corner < expected.size(); corner += 3)
      EXPECT_LT(length(found[corner] - expected[corner]), 1e-12);
  }
}

TEST(Obj, TrianglesCoverEachFlatFaceExactly) {
  Random random(1);
  const Scratch folder;
  size_t checked = 0;
  // Concave faces, one with points along its edges and one with a hole that a bridge leads to.
  for (Polygon polygon :
       {lShape(), comb(5), spiral(3), randomStar(random, 40, 0.2, 1),
        Polygon{{0, 0}, {1, 0}, {2, 0}, {2, 1}, {2, 2}, {1, 1}, {0, 2}, {0, 1}},
        Polygon{{0, 0}, {3, 0}, {3, 3}, {0, 3}, {0, 0}, {1, 1}, {1, 2}, {2, 2}, {2, 1}, {1, 1}}}) {
    std::string obj;
    for (int face = 0; face < 16; ++face) {
      const Frame plane = Frame::around(face < 2 ? Vec3{0, 1, 0} : random.direction());
      std::rotate(polygon.begin(), polygon.begin() + 1, polygon.end());
      if (face % 3 == 0) std::ranges::reverse(polygon);
      for (const Vec2 corner : polygon) {
        const Vec3 p = plane.fromLocal({corner.x, corner.y, double(face)});
        obj += "v " + joined({p.x, p.y, p.z}, ' ') + "\n";
      }
      obj += "f";
      for (int i = -int(polygon.size()); i < 0; ++i) obj += " " + std::to_string(i);
      obj += "\n";
    }
    const Model model(readMesh({folder.write("faces.obj", obj)}, failOnWarning));
    const PolygonFaces& faces = model.faces();
    const std::vector<Vec3>& p = model.mesh().positions;
    for (size_t face = 0; face < faces.faceCount(); ++face, ++checked) {
      const std::span<const uint32_t> ring = faces.verticesOf(face);
      double outline = 0, covered = 0;
      for (size_t i = 0; i < ring.size(); ++i)
        outline += dot(cross(p[ring[i]] - p[ring[0]], p[ring[(i + 1) % ring.size()]] - p[ring[0]]),
                       faces.normal(face));
      for (size_t t = faces.firstTriangle(face); t < faces.firstTriangle(face + 1); ++t) {
        const auto [a, b, c] = faces.triangles()[t];
        covered += std::abs(dot(cross(p[b] - p[a], p[c] - p[a]), faces.normal(face)));
      }
      EXPECT_NEAR(covered, outline, 1e-12 * outline) << polygon.size() << " corners, face " << face;
    }
  }
  EXPECT_GT(checked, 90);
}

}  // namespace

}  // namespace cevian
