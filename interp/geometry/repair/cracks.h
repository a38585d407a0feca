#pragma once

#include "interp/geometry/half_edges.h"

// Cracks are closed from border to border only, so a thin wall of a closed surface stays as it is.

namespace cevian {

/// The sides of edges that have one face.
std::vector<FaceSide> borderOf(std::span<const FaceSide> sides);

/// Moves border vertices onto others within `reach`, and returns how many have moved. Unless
/// `mayCollapse`, it joins nothing that would take away an edge or pinch a finely meshed hole.
size_t closeCracks(std::span<Vec3> positions, std::span<const uint32_t> welded,
                   std::span<const FaceSide> border, double reach, bool mayCollapse);

/// A sliver between a face's side and a vertex across the crack. It winds as the face does.
struct Stitch {
  uint32_t face;
  IndexTriangle corners;
};

/// Splits each border side at the border vertices that lie beside it within `reach`, so that it
/// matches the sides across a T-junction. Returns the slivers between the old sides and the new.
std::vector<Stitch> stitchJunctions(std::span<const Vec3> positions, std::vector<FaceSide>& sides,
                                    double reach);

}  // namespace cevian
