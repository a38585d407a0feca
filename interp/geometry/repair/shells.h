#pragma once

#include "interp/geometry/polygon_faces.h"
#include "interp/geometry/repair/solid_options.h"

namespace cevian {

struct Shell {
  std::vector<IndexTriangle> triangles;  ///< Wound alike.
  double volume;                         ///< Negative if the file winds it inside out.
};

struct ShellRole {
  bool isCavity = false;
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

}  // namespace cevian
