#pragma once

#include <cmath>
#include <cstdint>
#include <span>

#include "interp/math/vec.h"

namespace cevian {

/// An axis-aligned box; empty until it is extended.
template <class Vec>
struct Box {
  Vec low, high;
  bool empty = true;

  static Box around(std::span<const Vec> points) {
    Box box;
    for (const Vec& point : points) box.extend(point);
    return box;
  }
  void extend(Vec point) {
    low = empty ? point : min(low, point);
    high = empty ? point : max(high, point);
    empty = false;
  }
  void extend(const Box& other) {
    if (other.empty) return;
    extend(other.low);
    extend(other.high);
  }
  bool contains(Vec point) const { return !empty && min(max(point, low), high) == point; }
  /// How far apart the two boxes are along each axis, which is 0 where they overlap.
  Vec gapTo(const Box& other) const { return max(max(other.low - high, low - other.high), Vec{}); }
  Vec center() const { return (low + high) * 0.5; }
  Vec size() const { return high - low; }
  double diagonal() const { return length(size()); }

  /// A power of two that brings the diagonal to between 1/2 and 1. Scaling by it rounds nothing,
  /// and makes every threshold relative to the domain's size.
  double unitScale() const { return std::ldexp(0.5, -std::ilogb(diagonal())); }
  /// How far a few roundings can move a point of the box. It grows with the distance from the
  /// origin, so in survey coordinates it is far more than the box's size would suggest.
  double rounding() const { return 0x1p-50 * length(max(high, low * -1)); }
  Box grown(Vec margin) const { return {low - margin, high + margin, empty}; }
};

using Box2 = Box<Vec2>;
using Box3 = Box<Vec3>;

/// Around the positions that the indices use.
inline Box3 boundsOfUsed(std::span<const Vec3> positions, std::span<const uint32_t> indices) {
  if (indices.empty()) return {};
  Vec3 low = positions[indices[0]], high = low;
  for (const uint32_t index : indices) {
    low = min(low, positions[index]);
    high = max(high, positions[index]);
  }
  return {low, high, false};
}

/// The same box in the plane z = 0.
inline Box3 inSpace(const Box2& box) {
  return {{box.low.x, box.low.y, 0}, {box.high.x, box.high.y, 0}, box.empty};
}

inline int longestAxis(const Box3& box) {
  const Vec3 size = box.size();
  return size.x == maxComponent(size) ? 0 : size.y == maxComponent(size) ? 1 : 2;
}

/// False if the triangle's bounds or its plane miss the box.
inline bool mayTouch(const Box3& box, const std::array<Vec3, 3>& triangle) {
  if (box.gapTo(Box3::around(triangle)) != Vec3{}) return false;
  const Vec3 normal = cross(triangle[1] - triangle[0], triangle[2] - triangle[0]);
  return 2 * std::abs(dot(normal, box.center() - triangle[0])) <=
         dot(max(normal, -normal), box.size());
}

/// Corner 0 to 7 of a box.
inline Vec3 corner(const Box3& box, int index) {
  return {(index & 1 ? box.high : box.low).x, (index & 2 ? box.high : box.low).y,
          (index & 4 ? box.high : box.low).z};
}

}  // namespace cevian
