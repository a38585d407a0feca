#pragma once

#include "interp/arrays/vec.h"
#include "renderer/files/yaml_node.h"
#include "renderer/mesh/transform.h"

namespace cevian {

/// Scales, then rotates, then translates; or applies a matrix.
Transform readTransform(const YamlNode& node);

}  // namespace cevian
