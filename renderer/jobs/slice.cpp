#include "renderer/jobs/sampling.h"

#include <optional>
#include "interp/math/batch.h"
#include "renderer/io/image/tiles.h"

namespace cevian {

std::vector<std::string> SliceView::channelNames() const {
  std::vector<std::string> names = channels.names();
  if (withPositions) names.insert(names.end(), {"P.X", "P.Y", "P.Z"});
  return names;
}

Image cutSlice(const InteriorField& field, const SliceView& view, double offset,
               const Progress& progress, Share share) {
  const Slice slice = {view.frame, view.grid, offset};
  std::function<bool(Vec3)> section;
  Image image(0, 0, {});
  runOnTwoThreads([&] { image = Image(view.grid.width, view.grid.height, view.channelNames()); },
                  [&] { section = slice.sectionOf(field.solid()); });
  const size_t positionChannel = view.channels.names().size();
  forEachTile(image, kSliceTileSide, progress, share, [&](const Tile& tile) {
    slice.sample(field.field(), section, tile,
                 [&](int x, int y, auto values) { view.channels.store(values, image, x, y); });
    for (int y = tile.top; view.withPositions && y < tile.top + tile.height; ++y) {
      for (int x = tile.left; x < tile.left + tile.width; ++x)
        image.setColor(x, y, slice.center(x, y), positionChannel);
    }
  });
  return image;
}

}  // namespace cevian
