// These tests compare with tables in 120-digit arithmetic, which tools/make_reference_tables.py
// makes.

#include <fstream>
#include <sstream>

#include "interp/fields/make_field.h"
#include "interp/math/simd/targets.h"
#include "tests/support/domains.h"
#include "tests/support/files.h"

namespace cevian {
namespace {

constexpr double kScales[] = {1, 0x1p-30, 0x1p30};

/// The numbers on a line of CSV or of a YAML list.
std::vector<double> numbersIn(std::string line) {
  std::ranges::replace_if(
      line, [](char c) { return c == ',' || c == ']'; }, ' ');
  std::istringstream words(line.substr(line.find('[') + 1));
  std::vector<double> numbers;
  for (std::string word; words >> word;) numbers.push_back(std::strtod(word.c_str(), nullptr));
  return numbers;
}

Table readCsv(const std::filesystem::path& path) {
  std::ifstream file(path);
  std::vector<double> cells, row;
  for (std::string line; std::getline(file, line);
       cells.insert(cells.end(), row.begin(), row.end()))
    row = numbersIn(line);
  return Table::fromCells(row.size(), cells);
}

std::vector<Polygon> readPolygons(const std::filesystem::path& path, double scale) {
  std::ifstream file(path);
  std::vector<Polygon> polygons;
  for (std::string line; std::getline(file, line);) {
    if (line.ends_with("polygon:")) polygons.emplace_back();
    if (line.ends_with("]"))
      polygons.back().push_back(Vec2{numbersIn(line)[0], numbersIn(line)[1]} * scale);
  }
  return polygons;
}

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
  const Table expected = readCsv(folder / (table.method + ".csv"));
  const Table points = scaled(readCsv(folder / "points.csv"), scale);
  double worst = 0;
  onEverySimdTarget([&] {
    worst = std::max(
        {worst,
         largestDifference(makeCoordinates(domain, {table.method})->evaluate(points), expected),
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
                                   {"pentagon", "wachspress", 1e-15},
                                   {"pentagon", "discrete_harmonic", 1e-15},
                                   {"l_shape", "max_entropy", 1e-13},
                                   {"l_shape", "max_entropy_2", 1e-13}}) {
    const std::filesystem::path file =
        projectPath("tests/data/reference/" + table.name + "/domain.yaml");
    for (const double scale : kScales)
      checkTable(PolygonSet(readPolygons(file, scale)), table, scale);
  }
}

TEST(Reference, Meshes) {
  for (const ReferenceTable& table : {ReferenceTable{"l_prism", "mean_value", 1e-11},
                                      {"crossed_tube", "mean_value", 1e-11},
                                      {"box", "max_entropy", 1e-13}}) {
    const ClosedMesh mesh =
        loadSolid(projectPath("tests/data/reference/" + table.name + "/domain.obj"));
    for (const double scale : kScales) checkTable(scaledMesh(mesh, scale), table, scale);
  }
}

}  // namespace
}  // namespace cevian
