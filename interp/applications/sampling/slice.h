// This folder samples a field on grids: the pixels of a slice, and the voxels of a volume.
#pragma once

#include "interp/applications/sampling/grids.h"
#include "interp/geometry/solid/closed_mesh.h"
#include "interp/methods/interpolant.h"

namespace cevian {

inline constexpr int kDefaultSliceSize = 512;
/// The pixels of a square with this side are one batch.
inline constexpr int kSliceTileSide = 128;

/// The frames of slices have the image's right as tangent and its up as bitangent.
Frame axisSliceFrame(int axis);
Frame obliqueSliceFrame(Vec3 unitNormal);

/// Around the positions that the indices use, in the frame's coordinates.
Box3 extentIn(const Frame& frame, std::span<const Vec3> positions,
              std::span<const uint32_t> indices);

/// Pixels on the plane at `offset` along the frame's normal.
struct Slice {
  Frame frame;
  PixelGrid grid;
  double offset;

  Vec3 center(int x, int y) const {
    const Vec2 place = grid.center(x, y);
    return frame.fromLocal({place.x, place.y, offset});
  }

  /// Tells which points of the plane are in the solid.
  std::function<bool(Vec3)> sectionOf(const ClosedMesh& solid) const;

  /// Hands `store` the values of each of the tile's pixels that are in the section.
  void sample(const Interpolant& field, const std::function<bool(Vec3)>& section, const Tile& tile,
              const std::function<void(int x, int y, std::span<const double>)>& store) const;
};

}  // namespace cevian
