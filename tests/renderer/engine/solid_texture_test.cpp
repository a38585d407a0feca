#include "renderer/assets/assets.h"
#include "renderer/assets/fields/surface_data.h"
#include "renderer/io/image/image_file.h"
#include "tests/support/domains.h"
#include "tests/support/pictures.h"

namespace cevian {
namespace {

TEST(SolidTexture, IsPlacedInTheObjectOrInTheWorld) {
  const Scratch folder;
  folder.write("cube.obj", cubeObj());
  folder.write("values.csv", cubeCsv());
  const auto worstWith = [&](const std::string& keys, const std::function<Vec3(Vec3)>& expected) {
    const Image image = renderText(folder, R"(
image: {width: 30, height: 30, samples: 1, aovs: [position, albedo]}
fields: {f: {mesh: cube.obj, values: values.csv}}
objects: [{shape: torus, transform: {scale: 0.5, translate: [0.25, 0, 0]}}]
)",
                                   {"objects.0.material={color: {field: f" + keys + "}}"});
    return worstCovered(image, [&](int x, int y) {
      return length(layerAt(image, x, y, "albedo.R") - expected(layerAt(image, x, y, "P.X")));
    });
  };
  const auto own = [](Vec3 p) { return (p - Vec3{0.25, 0, 0}) * 2; };
  EXPECT_LT(worstWith("", own), 1e-5);
  EXPECT_LT(worstWith(", space: world", [](Vec3 p) { return p; }), 1e-5);
  EXPECT_LT(worstWith(", transform: {scale: [2, 4, 2], rotate: [0, 0, 90], translate: [0, 0, 0.5]}",
                      [&](Vec3 p) {
                        return Vec3{own(p).y / 2, -own(p).x / 4, (own(p).z - 0.5) / 2};
                      }),
            1e-5);
}

/// The largest difference between the surface's colour and the field just below, at points that
/// lie `margin` of the way from the middle of an edge to its face's far corner.
double stepAtTheSkin(const std::shared_ptr<const SurfaceData>& data, double margin, double depth) {
  const ClosedMesh& solid = data->model().solid();
  std::vector<Vec3> points, colors;
  for (uint32_t t = 0; t < solid.triangles().size(); ++t) {
    const auto [a, b, c] = solid.outwardPositions(t);
    const uint32_t face = solid.faces().faceOf(t), first = solid.faces().firstCorner(face);
    for (uint32_t far = 0; far < 3; ++far) {
      std::array<double, 3> weights = {(1 - margin) / 2, (1 - margin) / 2, (1 - margin) / 2};
      weights[far] = margin;
      const FacePoint onFace = {face, first, weights};
      const Vec3 place = onFace.blend([&](uint32_t corner) {
        return solid.positions()[solid.faces().cornerVertices()[corner]];
      });
      points.push_back(place - normalized(cross(b - a, c - a)) * depth);
      colors.push_back(data->colorOnFace(onFace));
    }
  }
  return largestDifference(InteriorField(data, {.tolerance = 1e-3}).evaluate(toTable(points)),
                           toTable(colors));
}

TEST(SolidTexture, SeveralMaterialsShowJustUnderTheirFaces) {
  const Scratch folder;
  Image stripes(16, 4, {"R", "G", "B"});
  for (int i = 0; i < 64; ++i) stripes.setColor(i % 16, i / 16, {double(i % 2), i / 64.0, 0.5});
  writeImage(stripes, folder.path("stripes.exr"));
  writeImage(stripes.withChannels({"B", "R", "G"}), folder.path("other.png"));
  folder.write("four.mtl",
               "newmtl a\nmap_Kd stripes.exr\nnewmtl b\nmap_Kd other.png\nnewmtl c\nKd 0 0.3 1\n");
  const std::string mesh = folder.write("four.obj", R"(mtllib four.mtl
v 0 0 0
v 1 0 0
v 0 1 0
v 0 0 1
vt 0.1 0.1
vt 0.9 0.2
vt 0.3 0.8
usemtl a
f 1/1 3/2 2/3
f 1/2 2/1 4/3
usemtl b
f 1/1 4/2 3/3
usemtl c
f 2 3 4
)");
  Assets assets(failOnWarning);
  const auto data = std::make_shared<SurfaceData>(assets.model({mesh}), FieldRequest{}, assets);
  EXPECT_LT(stepAtTheSkin(data, 0.05, 1e-5), 2e-3);
  EXPECT_GT(stepAtTheSkin(data, 0.3, 0.1), 0.1);
}

TEST(SolidTexture, MatchesTheSkinBesideEverySeamOfAnAtlas) {
  // Each triangle has a chart of its own, far from its neighbours' charts.
  constexpr int kCharts = 23, kSide = 512;
  const ClosedMesh body = creature(3);
  std::string obj;
  for (const Vec3 p : body.positions()) obj += "v " + joined({p.x, p.y, p.z}, ' ') + "\n";
  for (size_t t = 0; t < body.triangles().size(); ++t) {
    const std::div_t chart = std::div(int(t) * 97 % (kCharts * kCharts), kCharts);
    for (const Vec2 corner : {Vec2{0.1, 0.1}, {0.9, 0.1}, {0.1, 0.9}})
      obj += "vt " +
             joined({(chart.rem + corner.x) / kCharts, (chart.quot + corner.y) / kCharts}, ' ') +
             "\n";
    obj += "f";
    for (int i = 0; i < 3; ++i)
      obj += " " + std::to_string(body.triangles()[t][i] + 1) + "/" + std::to_string(i - 3);
    obj += "\n";
  }
  Image atlas(kSide, kSide, {"R", "G", "B"});
  for (int y = 0; y < kSide; ++y) {
    for (int x = 0; x < kSide; ++x)
      atlas.setColor(x, y, Vec3{1 + std::sin(0.3 * x), 1 + std::sin(0.2 * y), 2.0 * x / kSide} / 2);
  }
  const Scratch folder;
  const std::string mesh = folder.write("body.obj", obj);
  writeImage(atlas, folder.path("atlas.exr"));
  Assets assets(failOnWarning);
  FieldRequest source;
  source.texture = {folder.path("atlas.exr")};
  const auto dataNow = [&] {
    return std::make_shared<SurfaceData>(assets.model({mesh}), source, assets);
  };
  // One percent of a face from each of its edges, a thousandth of a texel down.
  EXPECT_LT(stepAtTheSkin(dataNow(), 0.01, 3e-6), 3e-3);
  // A little deeper, uv have begun to wander between the charts.
  const double byColor = stepAtTheSkin(dataNow(), 0.05, 2e-4);
  source.byUv = Location{};
  EXPECT_GT(stepAtTheSkin(dataNow(), 0.05, 2e-4), 4 * byColor);
}

}  // namespace
}  // namespace cevian
