#pragma once

#include "interp/geometry/repair/repairs.h"
#include "interp/geometry/repair/twins.h"

namespace cevian {

/// Marks the faces that are no part of a solid's surface: those with fewer than three vertices,
/// repeats, inner walls and fins. Removes their sides, and sides without length, from `sides`.
std::vector<bool> findSurplusFaces(std::span<const Vec3> positions, const PolygonFaces& faces,
                                   const Twins& twins, std::vector<FaceSide>& sides,
                                   Repairs& repairs);

}  // namespace cevian
