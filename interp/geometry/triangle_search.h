#pragma once

#include "interp/geometry/polygon_faces.h"
#include "interp/math/box_tree.h"

namespace cevian {

/// A place on a triangle, (1 - u - v) p0 + u p1 + v p2.
struct TrianglePlace {
  double u, v;
  Vec3 position;
};

TrianglePlace nearestOnTriangle(Vec3 a, Vec3 b, Vec3 c, Vec3 point);

/// Finds the triangles near a point, on a ray or across another. It refers to the positions.
class TriangleSearch {
 public:
  using Found = BoxTree::Least;

  TriangleSearch(std::span<const Vec3> positions, std::vector<IndexTriangle> triangles);

  size_t size() const { return triangles_.size(); }
  TriangleCorners corners(size_t t) const { return cornersAt(positions_, triangles_[t]); }
  const BoxTree& tree() const { return tree_; }
  /// The triangles that this one passes through. Touching does not count.
  std::vector<uint32_t> crossings(const TriangleCorners& triangle) const;
  /// The cost is the distance, plus the triangle's entry in `handicaps` if there are any.
  Found nearest(Vec3 point, std::span<const double> handicaps = {}) const;
  /// The cost is the distance, but no more than `limit`, for which there is no triangle.
  Found nearestWithin(Vec3 point, double limit) const;
  Vec3 nearestOn(size_t triangle, Vec3 point) const;
  /// The cost is in units of the direction's length, and infinite for a ray that meets nothing.
  Found firstOnRay(Vec3 origin, Vec3 direction) const;

 private:
  std::vector<Box3> boxes() const;

  std::span<const Vec3> positions_;
  std::vector<IndexTriangle> triangles_;
  BoxTree tree_;
};

}  // namespace cevian
