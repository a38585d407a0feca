#pragma once

#include <memory>

#include "interp/geometry/inside_test.h"
#include "interp/geometry/triangle_search.h"

namespace cevian {

/// The surfaces of an assembly, with the solids that are known so far.
class Walls {
 public:
  struct Wall {
    uint32_t piece;
    bool isOfSolid;  ///< Then only its front borders on free space.
  };

  /// It refers to the positions. There is a wall for each triangle.
  Walls(std::span<const Vec3> positions, std::vector<IndexTriangle> triangles,
        std::vector<Wall> walls);

  const TriangleSearch& search() const { return search_; }
  const Wall& operator[](size_t triangle) const { return walls_[triangle]; }
  /// Whether the point is in a solid.
  bool isBuried(Vec3 point) const;
  /// The triangles must face outwards.
  void addSolid(std::vector<Vec3> positions, std::span<const IndexTriangle> triangles);

 private:
  struct Solid {
    Solid(std::vector<Vec3> own, std::span<const IndexTriangle> triangles)
        : positions(std::move(own)), inside(positions, triangles) {}

    std::vector<Vec3> positions;
    InsideTest inside;
  };

  TriangleSearch search_;
  std::vector<Wall> walls_;
  std::vector<std::unique_ptr<Solid>> solids_;
};

/// A part of a wall that bounds an enclosed space. It faces away from that space.
struct WallFragment {
  TriangleCorners corners;
  uint32_t wall;
};

/// The boundary of the free space on one side of a piece, or nothing if that side is open to the
/// sky. `seeds` are the piece's triangles. The boundary may have gaps where the walls leave slits.
std::vector<WallFragment> findEnclosure(const Walls& walls, std::span<const uint32_t> seeds,
                                        bool isInFront, double leastShare);

}  // namespace cevian
