#pragma once

#include "interp/faces/polygon_faces.h"

namespace cevian {

struct ShellRole {
  bool isCavity = false, overlaps = false;
  /// Shells that overlap or touch are in different layers. A cavity is in its solid's.
  uint32_t layer = 0;
};

/// How closed shells lie in each other. `volumes` has one for each shell, of either sign.
std::vector<ShellRole> arrangeShells(std::span<const Vec3> positions, const PolygonFaces& faces,
                                     std::span<const uint32_t> shellOfFace,
                                     std::span<const double> volumes);

}  // namespace cevian
