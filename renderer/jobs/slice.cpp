#include "renderer/jobs/slice.h"

#include <tbb/parallel_invoke.h>
#include <optional>
#include "interp/geometry/solid/cross_section.h"
#include "renderer/io/image/tiles.h"

namespace cevian {

Frame axisSliceFrame(int axis) {
  constexpr Vec3 kX = {1, 0, 0}, kY = {0, 1, 0}, kZ = {0, 0, 1};
  return axis == 0 ? Frame{kZ, kY, kX} : axis == 1 ? Frame{kX, kZ, kY} : Frame{kX, kY, kZ};
}

Frame obliqueSliceFrame(Vec3 unitNormal) {
  const Vec3 right = normalized(cross({0, 1, 0}, unitNormal), {1, 0, 0});
  return {right, cross(unitNormal, right), unitNormal};
}

Box3 extentIn(const Frame& frame, const Mesh& mesh) {
  Box3 box;
  for (const uint32_t vertex : mesh.cornerVertices)
    box.extend(frame.toLocal(mesh.positions[vertex]));
  return box;
}

std::vector<std::string> SliceView::channelNames() const {
  std::vector<std::string> names = channels.names();
  if (withPositions) names.insert(names.end(), {"P.X", "P.Y", "P.Z"});
  return names;
}

Image cutSlice(const InteriorField& field, const SliceView& view, double offset,
               const Progress& progress, Share share) {
  const ClosedMesh& solid = field.data().model().solid();
  const Vec3 origin = view.frame.normal * offset;
  const double snap = 0x1p-40 * solid.bounds().diagonal() + solid.bounds().rounding();
  // A face that lies in the plane belongs to the slice, on whichever side the solid is.
  std::optional<CrossSection> behind, ahead;
  Image image(0, 0, {});
  tbb::parallel_invoke(
      [&] { image = Image(view.grid.width, view.grid.height, view.channelNames()); },
      [&] {
        behind.emplace(solid, Plane{origin, view.frame.normal}, snap);
      },
      [&] {
        ahead.emplace(solid, Plane{origin, -view.frame.normal}, snap);
      });
  const size_t positionChannel = view.channels.names().size();
  forEachTile(image, kSliceTileSide, progress, share, [&](const Tile& tile) {
    Table points(0, 3);
    std::vector<std::pair<int, int>> pixels;
    for (int y = tile.top; y < tile.top + tile.height; ++y) {
      for (int x = tile.left; x < tile.left + tile.width; ++x) {
        const Vec2 place = view.grid.center(x, y);
        const Vec3 point = view.frame.fromLocal({place.x, place.y, offset});
        if (view.withPositions) image.setColor(x, y, point, positionChannel);
        if (!behind->contains(point) && !ahead->contains(point)) continue;
        points.append({point.x, point.y, point.z});
        pixels.emplace_back(x, y);
      }
    }
    const Table values = field.evaluate(points);
    for (size_t i = 0; i < pixels.size(); ++i) {
      view.channels.store(values.row(i), image, pixels[i].first, pixels[i].second);
    }
  });
  return image;
}

}  // namespace cevian
