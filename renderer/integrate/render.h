#pragma once

#include "renderer/image/image.h"
#include "renderer/progress.h"
#include "renderer/scene/scene.h"

namespace cevian {

/// R, G and B; A, the share of each pixel that objects cover; then the scene's extra outputs.
/// The same bits on any number of threads.
Image render(const Scene& scene, const Progress& progress = ignoreProgress);

/// The picture for a format without extra channels: opaque, unless the scene is transparent.
Image forViewing(const Image& rendered, const Scene& scene);

}  // namespace cevian
