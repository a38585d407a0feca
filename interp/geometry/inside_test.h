#pragma once

#include "interp/geometry/polygon_faces.h"
#include "interp/math/box.h"

namespace cevian {

/// Tells whether closed surfaces wind around a point. It refers to the positions.
class InsideTest {
 public:
  /// The triangles of each shell must be wound alike.
  InsideTest(std::span<const Vec3> positions, std::span<const IndexTriangle> triangles);

  /// On the surface itself, the answer may be either.
  bool contains(Vec3 point) const;
  const Box3& bounds() const { return bounds_; }

 private:
  /// A place along x and along y, in so many steps across the bounds.
  using Steps = std::array<uint16_t, 2>;
  static constexpr size_t kSteps = 1 << 16;

  Steps stepsTo(Vec3 point) const;
  size_t columnOf(uint16_t steps) const { return steps * side_ / kSteps; }

  Vec2 perLength_;
  std::span<const Vec3> positions_;
  Box3 bounds_;
  /// A grid over x and y lists the triangles above each square, so a ray meets only a few.
  size_t side_ = 1;
  std::vector<size_t> firsts_;
  std::vector<IndexTriangle> entries_;
};

}  // namespace cevian
