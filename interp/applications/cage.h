// This folder holds what the papers do with coordinates besides interpolating: cages here, and
// warping, flattening and morphing in the folders below.
#pragma once

#include <array>
#include <span>
#include <vector>
#include "interp/math/table.h"
#include "interp/math/vec.h"
#include "interp/methods/interpolant.h"

namespace cevian {

// Cage deformation (Ju et al. 2005, section 4.3). The weights carry the cage's displacement rather
// than its position: this is the same map, but a cage at rest moves nothing, even by rounding.

/// A row for each point and a column for each vertex of the cage; NaN where the method is
/// undefined.
Table bindToCage(const Interpolant& cage, std::span<const Vec3> points);

/// Where the points go when the cage's vertices move from `atRest` to `posed`.
std::vector<Vec3> applyPose(const Table& weights, std::span<const Vec3> points,
                            std::span<const Vec3> atRest, std::span<const Vec3> posed);

/// Both steps with the same result, for one pose, without ever holding all the weights.
std::vector<Vec3> deformByCage(const Interpolant& cage, std::span<const Vec3> points,
                               std::span<const Vec3> atRest, std::span<const Vec3> posed);

/// What becomes of a shading normal on a triangle that moves. Zero if either has no area.
Vec3 carryNormal(Vec3 normal, const std::array<Vec3, 3>& before, const std::array<Vec3, 3>& after);

}  // namespace cevian
