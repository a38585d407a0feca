#include "interp/applications/sampling/slice.h"

#include "interp/geometry/solid/cross_section.h"
#include "interp/math/batch.h"

namespace cevian {

Frame axisSliceFrame(int axis) {
  constexpr Vec3 kX = {1, 0, 0}, kY = {0, 1, 0}, kZ = {0, 0, 1};
  return axis == 0 ? Frame{kZ, kY, kX} : axis == 1 ? Frame{kX, kZ, kY} : Frame{kX, kY, kZ};
}

Frame obliqueSliceFrame(Vec3 unitNormal) {
  const Vec3 right = normalized(cross({0, 1, 0}, unitNormal), {1, 0, 0});
  return {right, cross(unitNormal, right), unitNormal};
}

Box3 extentIn(const Frame& frame, std::span<const Vec3> positions,
              std::span<const uint32_t> indices) {
  Box3 box;
  for (const uint32_t vertex : indices) box.extend(frame.toLocal(positions[vertex]));
  return box;
}

std::function<bool(Vec3)> Slice::sectionOf(const ClosedMesh& solid) const {
  const double snap = 0x1p-40 * solid.bounds().diagonal() + solid.bounds().rounding();
  // A face that lies in the plane belongs to the slice, on whichever side the solid is.
  std::array<std::shared_ptr<const CrossSection>, 2> sides;
  forEachChunk(2, 1, [&](size_t side, size_t /*end*/) {
    const Plane plane = {frame.normal * offset, side == 0 ? frame.normal : -frame.normal};
    sides[side] = std::make_shared<CrossSection>(solid, plane, snap);
  });
  return [sides](Vec3 point) { return sides[0]->contains(point) || sides[1]->contains(point); };
}

void Slice::sample(const Interpolant& field, const std::function<bool(Vec3)>& section,
                   const Tile& tile,
                   const std::function<void(int x, int y, std::span<const double>)>& store) const {
  Table points(0, field.dimension());
  std::vector<std::pair<int, int>> pixels;
  for (int y = tile.top; y < tile.top + tile.height; ++y) {
    for (int x = tile.left; x < tile.left + tile.width; ++x) {
      const Vec3 point = center(x, y);
      if (!section(point)) continue;
      const double numbers[] = {point.x, point.y, point.z};
      points.append(std::span(numbers, points.columns()));
      pixels.emplace_back(x, y);
    }
  }
  const Table values = field.evaluate(points, {grid.bounds.size().x / grid.width, frame.normal});
  for (size_t i = 0; i < pixels.size(); ++i)
    store(pixels[i].first, pixels[i].second, values.row(i));
}

}  // namespace cevian
