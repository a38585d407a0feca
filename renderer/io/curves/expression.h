#pragma once

#include <functional>

#include "interp/curves/curve.h"
#include "renderer/io/yaml_node.h"

namespace cevian {

/// Not thread-safe.
using Expression = std::function<double(const CurvePoint&)>;

enum class Variables { kOnlyT, kWholePoint };

/// Throws InputError unless the node is one valid formula.
Expression readExpression(const YamlNode& node, Variables variables);

}  // namespace cevian
