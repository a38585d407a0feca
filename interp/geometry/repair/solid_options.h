#pragma once

#include <compare>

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

}  // namespace cevian
