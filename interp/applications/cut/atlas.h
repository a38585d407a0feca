#pragma once

#include <optional>

#include "interp/applications/cut/charts.h"
#include "interp/geometry/solid/part_finder.h"
#include "interp/math/table.h"

namespace cevian {

/// The places of triangles in a square texture, all at one density. It refers to the positions and
/// the triangles. Texels are counted row by row from the top, while v runs upwards.
class Atlas {
 public:
  struct Samples {
    std::vector<uint32_t> texels;
    Table points = Table(0, 3);
  };

  /// Throws std::invalid_argument if so few texels cannot hold the triangles apart.
  Atlas(std::span<const Vec3> positions, std::span<const CutTriangle> triangles, int side);

  int side() const { return side_; }
  double texelSize() const { return 1 / density_; }
  Vec2 uvOf(size_t triangle, int corner) const {
    const Vec2 place = places_[triangle][corner] / side_;
    return {place.x, 1 - place.y};
  }

  /// The texels of some rows that a bilinear filter can reach, each with its point. Where the
  /// face would run on out of its part of the solid, that is a point just within its rim.
  Samples samplesIn(int firstRow, int endRow, const PartFinder& parts) const;

 private:
  /// The top left of each chart, in texels, if all fit at this density.
  std::optional<std::vector<Vec2>> pack(double density) const;
  Samples samplesOf(size_t chart, int firstRow, int endRow, const PartFinder& parts) const;

  std::span<const Vec3> positions_;
  std::span<const CutTriangle> triangles_;
  int side_;
  double density_ = 0;
  std::vector<Chart> charts_;
  std::vector<Vec2> offsets_;
  std::vector<std::array<Vec2, 3>> places_;  ///< Of the triangles' corners, in texels.
};

/// For each texel of a square texture, a near one among those that are `known`.
std::vector<uint32_t> nearestKnownTexels(std::vector<uint32_t> known, int side);

}  // namespace cevian
