#pragma once

// The two kinds of compressed geometry in glTF. Faults throw std::invalid_argument.

#include <map>
#include <string>
#include <string_view>

#include "interp/math/table.h"

namespace cevian {

/// How a buffer view was compressed by meshoptimizer, in the extension's own words.
struct MeshoptLayout {
  std::string mode, filter;
  size_t count, stride;
};

std::string decodeMeshopt(std::string_view bytes, const MeshoptLayout& layout);

struct DracoMesh {
  Table indices;  ///< One column, with three rows for each triangle.
  /// The keys are Draco's unique ids. Integers are not yet normalized.
  std::map<size_t, Table> attributes;
};

DracoMesh decodeDraco(std::string_view bytes);

}  // namespace cevian
