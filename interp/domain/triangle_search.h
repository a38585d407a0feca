#pragma once

#include "interp/arrays/box_tree.h"
#include "interp/faces/polygon_faces.h"

namespace cevian {

/// Finds where triangles cross each other, or a ray. It refers to the positions.
class TriangleSearch {
 public:
  TriangleSearch(std::span<const Vec3> positions, std::vector<IndexTriangle> triangles);

  std::array<Vec3, 3> corners(size_t triangle) const;
  /// The later triangles that this one passes through. Touching does not count.
  std::vector<uint32_t> laterCrossings(size_t triangle) const;
  /// The triangles on a ray from the point, in a direction that no regular mesh favours.
  std::vector<uint32_t> onRayFrom(Vec3 point) const;

 private:
  std::vector<Box3> boxes() const;

  std::span<const Vec3> positions_;
  std::vector<IndexTriangle> triangles_;
  BoxTree tree_;
};

}  // namespace cevian
