#include "renderer/io/image/tiles.h"

#include "interp/math/batch.h"

namespace cevian {

void forEachTile(const Image& image, int side, const Progress& progress, Share share,
                 const std::function<void(const Tile&)>& work) {
  const PixelGrid grid = {{}, image.width(), image.height()};
  const size_t count = share.countOf(grid.tileCount(side));
  forEachChunk(count, 1, [&](size_t turn, size_t /*end*/) {
    // A prime stride spreads the costly tiles over the run, which steadies the time left.
    work(grid.tile(turn * 2147483647 % count * share.count + share.index, side));
    progress(1.0 / double(count));
  });
}

}  // namespace cevian
