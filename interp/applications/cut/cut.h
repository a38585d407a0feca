// This folder cuts a solid into closed pieces, and lays out a texture for their new faces.
#pragma once

#include "interp/applications/cut/piece.h"
#include "interp/geometry/solid/cross_section.h"

namespace cevian {

/// Each plane cuts all the pieces so far. What lies behind it comes first, and no piece is empty.
/// Each part of the solid is a closed shell of its own within a piece.
std::vector<Piece> cutByPlanes(const ClosedMesh& solid, std::span<const Plane> planes);

/// The parts of the solid that are nearest to each of `count` random points inside it.
std::vector<Piece> shatter(const ClosedMesh& solid, size_t count, uint64_t seed);

}  // namespace cevian
