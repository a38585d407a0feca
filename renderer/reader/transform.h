#pragma once

#include "interp/math/vec.h"
#include "renderer/core/transform.h"
#include "renderer/io/yaml_node.h"

namespace cevian {

/// Scales, then rotates, then translates; or applies a matrix.
Transform readTransform(const YamlNode& node);

}  // namespace cevian
