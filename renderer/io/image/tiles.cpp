#include "renderer/io/image/tiles.h"

#include "interp/math/batch.h"

namespace cevian {

void forEachTile(const Image& image, int side, const Progress& progress, Share share,
                 const std::function<void(const Tile&)>& work) {
  const size_t across = (image.width() + side - 1) / side;
  const size_t count = share.countOf(across * ((image.height() + side - 1) / side));
  forEachChunk(count, 1, [&](size_t turn, size_t /*end*/) {
    // A prime stride spreads the costly tiles over the run, which steadies the time left.
    const size_t index = turn * 2147483647 % count * share.count + share.index;
    const int left = int(index % across) * side, top = int(index / across) * side;
    work({left, top, std::min(side, image.width() - left), std::min(side, image.height() - top)});
    progress(1.0 / double(count));
  });
}

}  // namespace cevian
