#pragma once

#include <vector>

#include "interp/math/box.h"

namespace cevian {

class PolygonSet;

/// Tells quickly whether a point is within closed outlines.
class Region {
 public:
  struct Segment {
    Vec2 from, to;
  };

  Region() = default;
  /// Holds the points that the segments wind around.
  explicit Region(const std::vector<Segment>& segments);
  explicit Region(const PolygonSet& polygons);

  bool contains(Vec2 point) const;
  /// Empty if the region has no height.
  const Box2& bounds() const { return bounds_; }

 private:
  size_t rowOf(double y) const;

  Box2 bounds_;
  /// The outline in horizontal strips, so that a point need only look at its own.
  std::vector<std::vector<Segment>> rows_;
};

/// Lists the edges of the polygons, each with the domain on its left.
std::vector<Region::Segment> segmentsOf(const PolygonSet& set);

}  // namespace cevian
