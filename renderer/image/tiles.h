#pragma once

#include <functional>

#include "renderer/image/image.h"
#include "renderer/progress.h"

namespace cevian {

struct Tile {
  int left, top, width, height;
};

/// Calls `work` on all threads for each square of a grid over the image. The grid does not depend
/// on the threads, so neither does anything that is batched by tile.
void forEachTile(const Image& image, int side, const Progress& progress,
                 const std::function<void(const Tile&)>& work);

}  // namespace cevian
