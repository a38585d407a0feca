#pragma once

#include <functional>

#include "interp/applications/sampling/grids.h"
#include "renderer/core/job.h"
#include "renderer/io/image/image.h"

namespace cevian {

/// Calls `work` on all threads for the share's squares of a grid over the image. The grid depends
/// neither on the threads nor on the share, nor then does anything that is batched by tile.
void forEachTile(const Image& image, int side, const Progress& progress, Share share,
                 const std::function<void(const Tile&)>& work);

}  // namespace cevian
