#pragma once

#include <array>

#include "interp/math/box.h"

namespace cevian {

/// A rectangle of an image's pixels.
struct Tile {
  int left, top, width, height;
};

/// An image's pixels laid over a rectangle of the plane, with y up.
struct PixelGrid {
  Box2 bounds;
  int width, height;

  /// Exactly over `bounds`, with `size` pixels along the longer side.
  static PixelGrid over(const Box2& bounds, int size) {
    const Vec2 extent = bounds.size() / std::max(bounds.size().x, bounds.size().y) * size;
    return {bounds, std::max(1, int(std::lround(extent.x))),
            std::max(1, int(std::lround(extent.y)))};
  }
  /// With square pixels, for which the shorter side of `bounds` grows a little.
  static PixelGrid around(const Box2& bounds, int size) {
    const double step = std::max(bounds.size().x, bounds.size().y) / size;
    const auto pixels = [&](double extent) {
      return std::max(1.0, std::ceil(extent / step - 1e-6));
    };
    const Vec2 half = Vec2{pixels(bounds.size().x), pixels(bounds.size().y)} * (step / 2);
    return over({bounds.center() - half, bounds.center() + half, false}, size);
  }

  /// Squares of this side cover the pixels, row by row.
  size_t tileCount(int side) const {
    return size_t((width + side - 1) / side) * ((height + side - 1) / side);
  }
  Tile tile(size_t index, int side) const {
    const size_t across = (width + side - 1) / side;
    const int left = int(index % across) * side, top = int(index / across) * side;
    return {left, top, std::min(side, width - left), std::min(side, height - top)};
  }

  /// In pixels from the top left corner.
  Vec2 placeOf(Vec2 point) const {
    return {(point.x - bounds.low.x) / bounds.size().x * width,
            (bounds.high.y - point.y) / bounds.size().y * height};
  }

  Vec2 center(int x, int y) const {
    return {bounds.low.x + bounds.size().x * (x + 0.5) / width,
            bounds.high.y - bounds.size().y * (y + 0.5) / height};
  }
};

/// Cubic voxels. Voxel (i, j, k) has its centre at low + step × (i + ½, j + ½, k + ½).
struct VoxelGrid {
  Vec3 low;
  double step = 1;
  std::array<int, 3> counts = {1, 1, 1};

  /// With `size` voxels along the longest side, of which `margin` at each end are past `bounds`.
  static VoxelGrid around(const Box3& bounds, int size, int margin) {
    VoxelGrid grid;
    grid.step = maxComponent(bounds.size()) / (size - 2 * margin);
    for (int axis = 0; axis < 3; ++axis) {
      grid.counts[axis] =
          std::max(1, int(std::ceil(bounds.size()[axis] / grid.step - 1e-6))) + 2 * margin;
    }
    grid.low = bounds.center() - grid.size() * 0.5;
    return grid;
  }

  Vec3 size() const { return Vec3{double(counts[0]), double(counts[1]), double(counts[2])} * step; }
  Vec3 center(int i, int j, int k) const { return low + Vec3{i + 0.5, j + 0.5, k + 0.5} * step; }
  /// In these coordinates, the voxels' centres are at their indices.
  Vec3 pointAt(Vec3 place) const { return low + (place + Vec3{0.5, 0.5, 0.5}) * step; }
  Vec3 placeOf(Vec3 point) const { return (point - low) / step - Vec3{0.5, 0.5, 0.5}; }
};

}  // namespace cevian
