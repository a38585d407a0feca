#pragma once

#include <optional>

#include "interp/applications/cut/cut.h"
#include "interp/geometry/solid/part_finder.h"
#include "interp/methods/interpolant.h"

namespace cevian {

/// An atlas lays a jagged break out as if it were flat, since its facets may overhang.
inline CutTriangle::Flat flatOf(const CutTriangle& triangle, std::span<const Vec3> positions) {
  return triangle.flat
             ? *triangle.flat
             : CutTriangle::Flat{triangle.normal, cornersAt(positions, triangle.vertices)};
}

/// Triangles that are seen from one direction, within a rectangle that is at least as wide as high.
struct Chart {
  std::vector<uint32_t> triangles;
  Vec3 origin, right, up;
  Vec2 size;

  Vec2 project(Vec3 point) const { return {dot(point - origin, right), dot(point - origin, up)}; }
};

/// Neighbours that face nearly the same way share a chart. So do triangles that lie at one place in
/// one plane, as the two sides of a cut do, which therefore get the same texels.
std::vector<Chart> findCharts(std::span<const Vec3> positions,
                              std::span<const CutTriangle> triangles);

/// The largest is the most that graphics cards take.
inline constexpr int kDefaultAtlasSide = 1024, kSmallestAtlas = 8, kLargestAtlas = 16384;

/// The places of triangles in a square texture, all at one density. It refers to the positions and
/// the triangles. Texels are counted row by row from the top, while v runs upwards.
class Atlas {
 public:
  /// Throws std::invalid_argument if so few texels cannot hold the triangles apart.
  Atlas(std::span<const Vec3> positions, std::span<const CutTriangle> triangles, int side);

  int side() const { return side_; }
  double texelSize() const { return 1 / density_; }
  Vec2 uvOf(size_t triangle, int corner) const {
    const Vec2 place = places_[triangle][corner] / side_;
    return {place.x, 1 - place.y};
  }

  /// Fills the texture with a field of the solid, which `store` turns into each texel's numbers.
  /// `progress` is told each further fraction that is done.
  void paint(const Interpolant& field, const ClosedMesh& solid, std::span<float> texels,
             const std::function<void(std::span<const double>, std::span<float>)>& store,
             const std::function<void(double)>& progress) const;

 private:
  struct Samples {
    std::vector<uint32_t> texels;
    Table points = Table(0, 3);
  };

  /// The top left of each chart, in texels, if all fit at this density.
  std::optional<std::vector<Vec2>> pack(double density) const;
  /// The texels of some rows that a bilinear filter can reach, each with its point. Where the
  /// face would run on out of its part of the solid, that is a point just within its rim.
  Samples samplesOf(size_t chart, int firstRow, int endRow, const PartFinder& parts) const;

  std::span<const Vec3> positions_;
  std::span<const CutTriangle> triangles_;
  int side_;
  double density_ = 0;
  std::vector<Chart> charts_;
  std::vector<Vec2> offsets_;
  std::vector<std::array<Vec2, 3>> places_;  ///< Of the triangles' corners, in texels.
};

}  // namespace cevian
