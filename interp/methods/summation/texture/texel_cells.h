#pragma once

#include <array>

#include "interp/math/vec.h"

namespace cevian {

/// A convex part of a triangle that lies on a texture.
struct TexelPolygon {
  struct Corner {
    Vec2 within;  ///< u and v in the triangle.
    Vec2 place;   ///< On the texture.
  };

  /// Cuts off and returns the part where `axis` of the place is below `at`.
  TexelPolygon takeBelow(double Vec2::*axis, double at) {
    TexelPolygon below, above;
    for (int i = 0; i < count; ++i) {
      const Corner &from = corners[i], &to = corners[i + 1 < count ? i + 1 : 0];
      const double start = from.place.*axis - at, end = to.place.*axis - at;
      if (start <= 0) below.add(from);
      if (start >= 0) above.add(from);
      if (start * end >= 0) continue;
      const double along = start / (start - end);
      Corner crossing = {from.within + (to.within - from.within) * along,
                         from.place + (to.place - from.place) * along};
      crossing.place.*axis = at;
      below.add(crossing);
      above.add(crossing);
    }
    *this = above;
    return below;
  }

  /// The least and the most of `axis`, over the corners that `counts` accepts.
  template <class Counts>
  Vec2 extent(double Vec2::*axis, const Counts& counts) const {
    Vec2 ends = {HUGE_VAL, -HUGE_VAL};
    for (int i = 0; i < count; ++i) {
      const double value = corners[i].place.*axis;
      if (counts(corners[i].place)) ends = {std::min(ends.x, value), std::max(ends.y, value)};
    }
    return ends;
  }

  Vec2 extent(double Vec2::*axis) const {
    return extent(axis, [](Vec2) { return true; });
  }

  /// Calls `visit(part, index)` for each part between two whole numbers of `axis`.
  template <class Visit>
  void forEachStrip(double Vec2::*axis, const Visit& visit) {
    if (count < 3) return;
    const Vec2 ends = extent(axis);
    double index = std::floor(ends.x);
    while (index + 1 < ends.y) {
      TexelPolygon strip = takeBelow(axis, index + 1);
      visit(strip, index++);
    }
    visit(*this, index);
  }

  /// Four cuts leave seven corners. Any beyond the room for them come from rounding.
  void add(const Corner& corner) {
    if (count < int(corners.size())) corners[count++] = corner;
  }

  std::array<Corner, 8> corners;
  int count = 0;
};

}  // namespace cevian
