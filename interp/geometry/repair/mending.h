// This folder holds the steps that turn a mesh as it was downloaded into closed, oriented shells.
#pragma once

#include <optional>

#include "interp/geometry/repair/solid_options.h"
#include "interp/geometry/repair/twins.h"

namespace cevian {

/// A piece whose caps have more than this share of its own area is a sheet, unless they are hidden.
/// A hemisphere's has half.
inline constexpr double kLargestCapShare = 2.0 / 3;

struct Shell {
  std::vector<IndexTriangle> triangles;  ///< Wound alike.
  double volume;                         ///< Negative if the file winds it inside out.
  double capShare;                       ///< The area of its caps over that of its own faces.
};

struct ShellRole {
  bool isCavity = false;
  bool isWithinSolid = false;
  bool isCopy = false;  ///< It lies on another shell, which stands for both.
  /// The outer shell of its part, which is itself unless it is a cavity.
  uint32_t outer = 0;

  // These two are found only for Shells::kTogether.
  bool overlaps = false;
  /// Shells that overlap or touch are in different groups. A cavity is in its solid's.
  uint32_t group = 0;
};

/// How closed shells lie in each other. A shell within `reach` of another all over is a copy.
std::vector<ShellRole> arrangeShells(std::span<const Vec3> positions, std::span<const Shell> shells,
                                     const SolidOptions& options, double reach);

/// Closed shells, made of some of a mesh's faces and of caps between its corners.
struct Mending {
  static constexpr uint32_t kLeftOut = UINT32_MAX;

  struct Cap {
    uint32_t shell, faceBeside;
    std::vector<uint32_t> corners;
    bool closesHole = false;  ///< And not just a slit.

    /// Returns the triangles as indices of vertices.
    std::vector<IndexTriangle> triangles(std::span<const Vec3> positions,
                                         const PolygonFaces& faces) const;
  };

  /// Faces that enclose nothing by themselves, but may with their neighbours. A sky is none.
  struct Sheet {
    std::vector<uint32_t> faces;
    bool isLoose;  ///< And not a fin, a wall within a solid, or a room.
  };

  std::vector<uint32_t> shellOfFace;
  /// The faces that wind against the rest of their shell.
  std::vector<bool> isTurned;
  std::vector<Cap> caps;
  std::vector<Shell> shells;
  std::vector<ShellRole> roles;
  std::vector<Sheet> sheets;
  std::optional<Twins> twins;

  /// Whether the shell's triangles face into the solid.
  bool isInsideOut(uint32_t shell) const {
    return (shells[shell].volume < 0) != roles[shell].isCavity;
  }
};

/// Moves positions where that closes a crack. There may be no shell left. Throws NoInsideError if
/// the faces cannot be wound consistently.
Mending mend(std::span<Vec3> positions, const PolygonFaces& faces, const SolidOptions& options,
             Repairs& repairs);

/// The same for faces that are known to point out of one space. None is turned, and shells have no
/// roles. It cannot fail, however tangled the faces are.
Mending mendAsWound(std::span<Vec3> positions, const PolygonFaces& faces);

}  // namespace cevian
