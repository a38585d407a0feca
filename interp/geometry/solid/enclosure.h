#pragma once

#include <algorithm>

#include "interp/geometry/inside_test.h"
#include "interp/geometry/triangle_search.h"

namespace cevian {

/// The surfaces of an assembly, and the solids known so far. It refers to their positions.
struct Walls {
  struct Role {
    uint32_t piece;
    bool isOfSolid;  ///< Then only its front borders on free space.
  };

  TriangleSearch search;
  std::vector<Role> roles;         ///< For each triangle.
  std::vector<InsideTest> solids;  ///< Their triangles must face outwards.
  double ground;                   ///< The least y. A model needs no faces where it stands.

  bool isBuried(Vec3 point) const {
    return std::ranges::any_of(solids, [&](const InsideTest& s) { return s.contains(point); });
  }
};

/// A part of a wall that bounds an enclosed space. It faces away from that space.
struct WallFragment {
  TriangleCorners corners;
  uint32_t wall;
};

/// What a space has to be like to count as a piece's inside.
struct EnclosureRule {
  bool isInFront;
  double leastFreeShare;      ///< Of the piece's area, which no solid lies on.
  double leastEnclosedShare;  ///< Of the walks from there, which come back to the piece.
};

/// The boundary of the free space on one side of a piece, or nothing if that side is open to the
/// sky. `seeds` are the piece's triangles. The boundary may have gaps where the walls leave slits.
/// Each ray and each probe takes a step from `steps`. It gives up once it has taken most of them.
std::vector<WallFragment> findEnclosure(const Walls& walls, std::span<const uint32_t> seeds,
                                        const EnclosureRule& rule, size_t& steps);

}  // namespace cevian
