#pragma once

#include <string>
#include <vector>

#include "renderer/io/mesh/mesh.h"

namespace cevian {

std::vector<std::string> shapeNames();

/// One of shapeNames(), with normals and uv. Each reaches from -1 to 1, with y up.
Mesh makeShape(const std::string& name);

}  // namespace cevian
