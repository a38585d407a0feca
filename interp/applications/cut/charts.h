#pragma once

#include "interp/applications/cut/piece.h"

namespace cevian {

/// Triangles that are seen from one direction, within a rectangle that is at least as wide as high.
struct Chart {
  std::vector<uint32_t> triangles;
  Vec3 origin, right, up;
  Vec2 size;

  Vec2 project(Vec3 point) const { return {dot(point - origin, right), dot(point - origin, up)}; }
};

/// Neighbours that face nearly the same way share a chart. So do triangles that lie at one place in
/// one plane, as the two sides of a cut do, which therefore get the same texels.
std::vector<Chart> findCharts(std::span<const Vec3> positions,
                              std::span<const CutTriangle> triangles);

}  // namespace cevian
