// Against tables that were computed in 120-digit arithmetic, or in long double for the cow.

#include "interp/math/simd/targets.h"
#include "interp/methods/coordinates.h"
#include "interp/methods/interpolant.h"
#include "renderer/io/curves/curves_file.h"
#include "renderer/io/table_file.h"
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
  return {positions, std::make_shared<PolygonFaces>(mesh.faces())};
}

TEST(Reference, PortableTargetIsAlwaysThere) {
  EXPECT_EQ(simdTargets().back(), "portable");
}

struct ReferenceTable {
  std::string name, method;
  double error;
};

template <class Domain>
void checkTable(const Domain& domain, const ReferenceTable& table, double scale) {
  SCOPED_TRACE(testing::Message() << table.name << ", " << table.method << ", times " << scale);
  const std::filesystem::path folder = projectPath("tests/data/reference/" + table.name);
  const Table expected = readTable({folder / (table.method + ".csv")});
  const Table points = scaled(readTable({folder / "points.csv"}), scale);
  double worst = 0;
  onEverySimdTarget([&] {
    worst = std::max(
        {worst,
         largestDifference(makeCoordinates(domain, {table.method})->weights(points), expected),
         largestDifference(
             makeField(domain, {identity(expected.columns())}, {table.method})->evaluate(points),
             expected)});
  });
  if (scale == 1) std::cout << table.name << ", " << table.method << ": " << worst << '\n';
  EXPECT_LT(worst, table.error);
}

TEST(Reference, Polygons) {
  for (const ReferenceTable& table :
       std::vector<ReferenceTable>{{"l_shape", "mean_value", 1e-12},
                                   {"pentagon", "mean_value", 1e-12},
                                   {"nested", "mean_value", 1e-12},
                                   {"pentagon", "wachspress", 1e-11},
                                   {"pentagon", "discrete_harmonic", 1e-11},
                                   {"l_shape", "max_entropy", 1e-8},
                                   {"l_shape", "max_entropy_2", 1e-8}}) {
    const InputFile file = {projectPath("tests/data/reference/" + table.name + "/domain.yaml")};
    for (const double scale : kScales) {
      std::vector<Polygon> polygons = readCurves(file, failOnWarning).polygons().polygons();
      for (Polygon& polygon : polygons) {
        for (Vec2& vertex : polygon) vertex = vertex * scale;
      }
      checkTable(PolygonSet(polygons), table, scale);
    }
  }
}

TEST(Reference, Meshes) {
  for (const ReferenceTable& table :
       {ReferenceTable{"l_prism", "mean_value", 1e-11}, {"box", "max_entropy", 1e-8}}) {
    const ClosedMesh mesh =
        loadSolid(projectPath("tests/data/reference/" + table.name + "/domain.obj"));
    for (const double scale : kScales) checkTable(scaledMesh(mesh, scale), table, scale);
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
      EXPECT_LT(largestDifference(makeField(mesh, {values})->evaluate(points), expected), 1e-11);
      EXPECT_LT(
          largestDifference(product(makeCoordinates(mesh)->weights(points), values), expected),
          1e-11);
    });
  }
}

}  // namespace
}  // namespace cevian
