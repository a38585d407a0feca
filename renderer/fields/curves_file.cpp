#include "renderer/fields/curves_file.h"

#include <fmt/core.h>

#include "interp/domain/domain_error.h"
#include "renderer/files/yaml_file.h"

namespace cevian {
namespace {

constexpr int kCurvesVersion = 1;

void appendValues(const YamlNode& rows, size_t vertexCount, std::optional<Table>& values) {
  if (rows.list().size() != vertexCount) {
    rows.failExpecting(fmt::format("{} rows, one per vertex,", vertexCount));
  }
  for (const YamlNode& node : rows.list()) {
    const std::vector<double> row = node.isList() ? node.numbers() : std::vector{node.number()};
    if (!values) values.emplace(0, row.size());
    if (row.size() != values->columns()) {
      node.fail(fmt::format("this row has {} values, but the first has {}", row.size(),
                            values->columns()));
    }
    values->append(row);
  }
}

}  // namespace

bool isCurvesPath(const std::filesystem::path& path) {
  return extensionOf(path) == ".yaml" || extensionOf(path) == ".yml";
}

CurvesFile readCurves(const InputFile& file) {
  const YamlNode root = readYaml(file);
  checkVersion(root, kCurvesVersion);
  root.allowKeys({"version", "curves"});
  const YamlNode& curves = root.require("curves");
  std::vector<Polygon> polygons;
  std::optional<Table> values;
  for (const YamlNode& curve : curves.list()) {
    curve.allowKeys({"polygon", "values"});
    Polygon& polygon = polygons.emplace_back();
    for (const YamlNode& vertex : curve.require("polygon").list()) polygon.push_back(vertex.vec2());
    const YamlNode* rows = curve.find("values");
    if (polygons.size() > 1 && (rows != nullptr) != values.has_value()) {
      curve.fail("either all curves have 'values', or none");
    }
    if (rows != nullptr) appendValues(*rows, polygon.size(), values);
  }
  try {
    return {PolygonSet(std::move(polygons)), std::move(values)};
  } catch (const DomainError& error) {
    const std::optional<size_t> index = error.element();
    (index ? curves.list()[*index] : curves).fail(error.what());
  }
}

}  // namespace cevian
