#include "renderer/io/curves/curves_file.h"

#include <fmt/format.h>

#include "renderer/io/words.h"

namespace cevian {
namespace {

bool isColor(const YamlNode& node) {
  return node.kind == YamlNode::Kind::kNull || node.scalar.starts_with('#');
}

void appendRow(const YamlNode& node, Table& rows) {
  std::vector<double> row;
  if (isColor(node)) {
    const Vec3 color = node.color();
    row = {color.x, color.y, color.z};
  } else {
    row = node.isList() ? node.numbers() : std::vector{node.number()};
  }
  if (rows.rows() == 0) rows = Table(0, row.size());
  if (row.size() != rows.columns()) {
    node.fail(
        fmt::format("this row has {} values, but the first has {}", row.size(), rows.columns()));
  }
  rows.append(row);
}

CurveData readStops(const YamlNode& list) {
  if (list.list().empty()) list.failExpecting("at least one stop");
  std::vector<double> stops;
  Table rows;
  for (const YamlNode& stop : list.list()) {
    stop.allowKeys({"t", "value"});
    const double t = stop.require("t").number(kFraction);
    if (!stops.empty() && t < stops.back()) stop.fail("stops must be in order of t");
    stops.push_back(t);
    appendRow(stop.require("value"), rows);
  }
  CurveData data = dataThroughStops(std::move(stops), std::move(rows));
  data.isColor = isColor(list.list()[0].require("value"));
  return data;
}

CurveData readExpressions(std::span<const YamlNode> nodes) {
  std::vector<Expression> expressions;
  for (const YamlNode& node : nodes)
    expressions.push_back(readExpression(node, Variables::kWholePoint));
  return {nodes.size(), [expressions](const CurvePoint& point, std::span<double> values) {
            for (size_t c = 0; c < values.size(); ++c) values[c] = expressions[c](point);
          }};
}

/// Plain numbers could be one for each vertex, or constant channels. A list that is long, or one
/// short, has more likely lost a vertex; but three numbers are a colour.
bool isRowPerVertex(const std::vector<YamlNode>& items, size_t vertexCount,
                    size_t earlierChannels) {
  if (isColor(items[0]) || std::ranges::any_of(items, &YamlNode::isList)) return true;
  const auto isPlain = [](const YamlNode& n) { return !n.isQuoted && parseNumber(n.scalar); };
  const size_t count = items.size();
  if (vertexCount == 0 || count == earlierChannels || !std::ranges::all_of(items, isPlain))
    return false;
  return count == vertexCount || count > 3 || (count == 2 && vertexCount == 3);
}

CurveData readRowsOrExpressions(const YamlNode& node, const std::vector<double>& vertices,
                                size_t earlierChannels) {
  if (!node.isList() && !isColor(node)) return readExpressions({&node, 1});
  if (!node.isList()) {
    Table row;
    appendRow(node, row);
    CurveData data = dataThroughStops({0}, row);
    data.isColor = true;
    return data;
  }
  if (node.list().empty()) node.failExpecting("at least one value");
  if (!isRowPerVertex(node.list(), vertices.size(), earlierChannels))
    return readExpressions(node.list());

  if (vertices.empty())
    node.fail("this curve has no vertices; give an expression per channel, or 'stops'");
  if (node.list().size() != vertices.size()) {
    node.failExpecting(fmt::format(
        "{} rows, one per vertex, or an expression in quotes per channel,", vertices.size()));
  }
  Table rows;
  for (const YamlNode& row : node.list()) appendRow(row, rows);
  CurveData data = dataThroughStops(vertices, rows);
  data.vertexValues = std::move(rows);
  data.isColor = isColor(node.list()[0]);
  return data;
}

}  // namespace

CurveData dataThroughStops(std::vector<double> stops, Table rows) {
  CurveData data = {.channels = rows.columns(), .breaks = stops};
  data.function = [stops = std::move(stops), rows = std::move(rows)](const CurvePoint& point,
                                                                     std::span<double> values) {
    const size_t count = stops.size(),
                 next = std::ranges::upper_bound(stops, point.t) - stops.begin();
    const double from = next > 0 ? stops[next - 1] : stops.back() - 1;
    const double to = next < count ? stops[next] : stops.front() + 1;
    const double along = to > from ? (point.t - from) / (to - from) : 0;
    for (size_t c = 0; c < values.size(); ++c) {
      values[c] = std::lerp(rows((next + count - 1) % count, c), rows(next % count, c), along);
    }
  };
  return data;
}

CurveData readCurveData(const YamlNode& curve, const std::vector<double>& vertices,
                        size_t earlierChannels) {
  const YamlNode* node = curve.findOneOf({"values", "stops"});
  if (node == nullptr) return {};
  return node->key == "stops" ? readStops(*node)
                              : readRowsOrExpressions(*node, vertices, earlierChannels);
}

CurveData readCurveSlopes(const YamlNode& curve, const std::vector<double>& vertices,
                          size_t channels) {
  const YamlNode* node = curve.find("slopes");
  if (node == nullptr) return {};
  if (node->kind == YamlNode::Kind::kNull) node->failExpecting("a slope for each channel");
  const bool areStops = node->isList() && !node->list().empty() && node->list()[0].isMap();
  return areStops ? readStops(*node) : readRowsOrExpressions(*node, vertices, channels);
}

}  // namespace cevian
