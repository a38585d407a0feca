#pragma once

#include "renderer/image/image.h"
#include "renderer/progress.h"
#include "renderer/scene/scene.h"

namespace cevian {

/// R, G and B; A, the share of each pixel that objects cover; then the scene's extra outputs.
/// The same bits on any number of threads.
Image render(const Scene& scene, const Progress& progress = ignoreProgress);

/// Renders up to four times, each with more samples and its curves refined further, and shows each
/// picture. The hits of a pass carry on from their sums in the pass before.
void renderProgressively(Scene& scene, const std::function<void(const Image&)>& show,
                         const Progress& progress = ignoreProgress);

/// The picture for a format without extra channels: opaque, unless the scene is transparent.
Image forViewing(const Image& rendered, const Scene& scene);

}  // namespace cevian
