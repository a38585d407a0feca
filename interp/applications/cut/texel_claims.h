#pragma once

#include <functional>
#include <vector>

#include "interp/geometry/triangle_search.h"

namespace cevian {

/// A triangle's corners in a texture, in texels from its top left.
using TexelTriangle = std::array<Vec2, 3>;

/// Says which triangle each texel of a rectangle shows: the one that holds its centre, or else the
/// nearest from which a bilinear filter can reach it.
class TexelClaims {
 public:
  /// A bilinear filter reaches texels whose centres are up to the root of two away.
  static constexpr double kFilterReach = 1.5;

  struct Rectangle {
    int left, top, right, bottom;
  };
  struct Claim {
    uint32_t triangle = 0;
    float distance = kFilterReach;  ///< It is 0 within the triangle.

    bool isMade() const { return distance < kFilterReach; }
  };
  using OnOverlap = std::function<void(uint32_t first, uint32_t second)>;

  /// Draws the `chosen` ones of the triangles. `onOverlap` hears of each texel whose centre lies
  /// within two of them, and not just on an edge.
  TexelClaims(std::span<const TexelTriangle> triangles, std::span<const uint32_t> chosen,
              Rectangle rectangle, const OnOverlap& onOverlap = {});

  const Claim& at(int x, int y) const { return claims_[indexOf(x, y)]; }
  size_t count() const { return count_; }

 private:
  size_t indexOf(int x, int y) const {
    return size_t(y - area_.top) * (area_.right - area_.left) + (x - area_.left);
  }

  Rectangle area_;
  std::vector<Claim> claims_;
  size_t count_ = 0;
};

/// The weights of a triangle's second and third corner at a point.
inline Vec2 weightsAt(const TexelTriangle& triangle, Vec2 point) {
  const auto& [a, b, c] = triangle;
  return Vec2{cross(point - a, c - a), cross(b - a, point - a)} * (1 / cross(b - a, c - a));
}

inline TrianglePlace nearestOnTriangle(const TexelTriangle& triangle, Vec2 point) {
  const auto at = [&](int i) { return Vec3{triangle[i].x, triangle[i].y, 0}; };
  return nearestOnTriangle(at(0), at(1), at(2), {point.x, point.y, 0});
}

/// Mipmaps blend in the texels between the charts of a square texture. So this gives each of them
/// the numbers of a near one among those that are `known`.
void spreadRims(std::vector<uint32_t> known, int side, std::span<float> texels);

}  // namespace cevian
