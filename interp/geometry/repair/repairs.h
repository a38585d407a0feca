#pragma once

#include <cstddef>
#include "interp/geometry/domain_error.h"

namespace cevian {

/// What it takes to get a solid from a mesh.
struct Repairs {
  size_t crackVertices = 0;  ///< Moved onto a neighbour, to close a crack.
  size_t degenerateFaces = 0, duplicateFaces = 0;
  size_t innerFaces = 0;  ///< Of walls within the solid, and of fins.
  size_t sheetFaces = 0;  ///< Of pieces that enclose nothing.
  size_t holes = 0, borderEdges = 0;
  size_t junctionEdges = 0;  ///< With more than two faces.
  size_t keptFaces = 0, turnedFaces = 0;
  size_t parts = 0, shells = 0, cavities = 0;
  size_t overlappingShells = 0;  ///< Counted only for Shells::kTogether.
  size_t fillings = 0;           ///< Spaces that open parts enclose with their neighbours.
};

class NoInsideError : public DomainError {
 public:
  NoInsideError(const std::string& cause, size_t face, const Repairs& found)
      : DomainError(cause, face), repairs(found) {}

  Repairs repairs;
};

}  // namespace cevian
