#pragma once

#include <functional>

#include "interp/curves/curve.h"
#include "interp/math/table.h"
#include "renderer/io/yaml_node.h"

namespace cevian {

/// Not thread-safe.
using Expression = std::function<double(const CurvePoint&)>;

enum class Variables { kOnlyT, kWholePoint };

/// Throws InputError unless the node is one valid formula.
Expression readExpression(const YamlNode& node, Variables variables);

struct CurveData {
  size_t channels = 0;
  decltype(DataCurve::data) function = {};
  std::vector<double> breaks = {};
  /// This is set if the data were given as a row for each vertex.
  std::optional<Table> vertexValues = {};
  bool isColor = false;
};

/// Linear between the stops, and from the last round to the first. Two at one t make a jump.
CurveData dataThroughStops(std::vector<double> stops, Table rows);

/// From a curve's "values" or "stops", with no channels if it has neither. `vertices` has the t of
/// each vertex, if it has any. `earlierChannels` is that of the curves before it, or 0.
CurveData readCurveData(const YamlNode& curve, const std::vector<double>& vertices,
                        size_t earlierChannels);

}  // namespace cevian
