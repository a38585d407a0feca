// Against tables that were computed in 120-digit arithmetic, or in long double for the cow.

#include "interp/coordinates.h"
#include "interp/field.h"
#include "interp/simd/targets.h"
#include "renderer/curves/curves_file.h"
#include "renderer/files/table_file.h"
#include "tests/support/domains.h"
#include "tests/support/files.h"

namespace cevian {
namespace {

constexpr double kScales[] = {1, 0x1p-30, 0x1p30};

Table identity(size_t size) {
  Table table(size, size);
  for (size_t i = 0; i < size; ++i) table(i, i) = 1;
  return table;
}

ClosedMesh scaledMesh(const ClosedMesh& mesh, double scale) {
  std::vector<Vec3> positions = mesh.positions();
  for (Vec3& position : positions) position = position * scale;
  return {positions, mesh.triangles()};
}

TEST(Reference, PortableTargetIsAlwaysThere) {
  EXPECT_EQ(simdTargets().back(), "portable");
}

TEST(Reference, Polygons) {
  for (const std::string name : {"l_shape", "pentagon", "nested"}) {
    const std::filesystem::path folder = projectPath("tests/data/reference/" + name);
    const Table expected = readTable({folder / "mean_value.csv"});
    for (const double scale : kScales) {
      SCOPED_TRACE(testing::Message() << name << " times " << scale);
      std::vector<Polygon> polygons =
          readCurves(InputFile{folder / "domain.yaml"}, failOnWarning).polygons().polygons();
      for (Polygon& polygon : polygons) {
        for (Vec2& vertex : polygon) vertex = vertex * scale;
      }
      const PolygonSet set(polygons);
      const Table points = scaled(readTable({folder / "points.csv"}), scale);
      onEverySimdTarget([&] {
        EXPECT_LT(largestDifference(makeCoordinates(set)->weights(points), expected), 1e-12);
        EXPECT_LT(largestDifference(makeField(set, identity(set.vertexCount()))->evaluate(points),
                                    expected),
                  1e-12);
      });
    }
  }
}

TEST(Reference, Prism) {
  const std::filesystem::path folder = projectPath("tests/data/reference/l_prism");
  const Table expected = readTable({folder / "mean_value.csv"});
  for (const double scale : kScales) {
    SCOPED_TRACE(scale);
    const ClosedMesh mesh = scaledMesh(loadSolid(folder / "domain.obj"), scale);
    const Table points = scaled(readTable({folder / "points.csv"}), scale);
    onEverySimdTarget([&] {
      EXPECT_LT(largestDifference(makeCoordinates(mesh)->weights(points), expected), 1e-9);
      EXPECT_LT(largestDifference(makeField(mesh, {identity(expected.columns())})->evaluate(points),
                                  expected),
                1e-9);
    });
  }
}

TEST(Reference, Cow) {
  const auto model = outsidePath("models/cow.obj"), folder = outsidePath("reference/cow");
  if (!model || !folder) GTEST_SKIP() << "../shared is absent";
  const Table values = readTable({*folder / "values.csv"}),
              expected = readTable({*folder / "mean_value.csv"});
  for (const double scale : kScales) {
    SCOPED_TRACE(scale);
    const ClosedMesh mesh = scaledMesh(loadSolid(*model), scale);
    const Table points = scaled(readTable({*folder / "points.csv"}), scale);
    onEverySimdTarget([&] {
      EXPECT_LT(largestDifference(makeField(mesh, {values})->evaluate(points), expected), 1e-9);
      EXPECT_LT(
          largestDifference(product(makeCoordinates(mesh)->weights(points), values), expected),
          1e-9);
    });
  }
}

}  // namespace
}  // namespace cevian
