#pragma once

#include "interp/domain/repairs.h"
#include "interp/faces/polygon_faces.h"

namespace cevian {

/// Closed shells, made of some of a mesh's faces and of caps between its corners.
struct Mending {
  static constexpr uint32_t kLeftOut = UINT32_MAX;

  struct Cap {
    uint32_t shell, faceBeside;
    std::vector<uint32_t> corners;
  };

  std::vector<uint32_t> shellOfFace;
  /// The faces that wind against the rest of their shell.
  std::vector<bool> isTurned;
  std::vector<Cap> caps;
  /// Of each shell. Negative if it is inside out.
  std::vector<double> volumes;
};

/// Moves positions where that closes a crack. Throws NoInsideError if no shell is left.
Mending mend(std::span<Vec3> positions, const PolygonFaces& faces, Repairs& repairs);

}  // namespace cevian
