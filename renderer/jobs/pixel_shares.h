#pragma once

#include <span>
#include <vector>

#include "interp/applications/sampling/grids.h"
#include "interp/geometry/region.h"

namespace cevian {

/// The part of a pixel that lies within an outline.
struct PixelShare {
  int x, y;
  double area;  ///< 1 is the whole pixel. It is negative within a clockwise outline.
  Vec2 point;   ///< In that part, and as a rule its centroid.
};

/// Finds the exact shares of the pixels that closed outlines pass through, row by row.
std::vector<PixelShare> sharesAlong(std::span<const Region::Segment> outline,
                                    const PixelGrid& grid);

}  // namespace cevian
