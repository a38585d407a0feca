#pragma once

#include <compare>
#include <cstddef>

#include "interp/geometry/domain_error.h"

namespace cevian {

/// How the shells of a mesh share the space inside it.
enum class Shells {
  kTogether,  ///< All surfaces add to one sum, as in the papers.
  kSeparate,  ///< Each part has a field of its own.
};

/// What a shell within another is.
enum class Nested {
  kCavity,
  kSolid,
  kByWinding,  ///< Solid if its faces point outwards, and otherwise a cavity.
};

/// Positions that were quantized to 11 bits, the coarsest in common use, miss by up to this much.
inline constexpr double kDefaultWeld = 5e-4;
/// A crack that is wider than this share of the mesh's size is a hole.
inline constexpr double kWidestWeld = 0.1;

/// How a solid is found in a mesh.
struct SolidOptions {
  Shells shells = Shells::kTogether;
  Nested nested = Nested::kCavity;
  /// The widest crack that is closed, as a share of the diagonal of the mesh's bounds.
  double weld = kDefaultWeld;

  // NOLINTNEXTLINE(modernize-use-nullptr): it takes the implied comparison with 0 for a pointer.
  friend auto operator<=>(const SolidOptions&, const SolidOptions&) = default;
};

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
