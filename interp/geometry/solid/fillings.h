#pragma once

#include "interp/geometry/repair/mending.h"
#include "interp/geometry/solid/closed_mesh.h"

namespace cevian {

/// A space that an open piece encloses with its neighbours, such as the soup under a disc in a
/// bowl. Artists delete the faces that nobody sees, but mean the piece to be solid.
struct Filling {
  struct Face {
    IndexTriangle vertices;  ///< Anticlockwise from outside.
    /// All data come from the open piece, also where the face is a neighbour's wall.
    std::array<CornerSource, 3> sources;
    bool isCap;  ///< It does not lie on the open piece.
  };

  std::vector<Vec3> positions;
  std::vector<Face> faces;
  size_t sheetFaces = 0;  ///< Those of the sheet that it gives an inside to.
};

std::vector<Filling> findFillings(std::span<const Vec3> positions, const PolygonFaces& faces,
                                  const Mending& mending);

}  // namespace cevian
