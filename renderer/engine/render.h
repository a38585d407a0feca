// This folder holds the ray tracer, from a scene file to a picture.
#pragma once

#include "renderer/core/job.h"
#include "renderer/engine/scene/scene.h"
#include "renderer/io/image/image.h"

namespace cevian {

inline constexpr int kRenderTileSide = 32;

/// R, G and B; A, the share of each pixel that objects cover; then the scene's extra outputs.
std::vector<std::string> channelNamesOf(const Scene& scene);

/// The picture has the same bits on any number of threads. The tiles of other shares stay empty.
Image render(const Scene& scene, const Progress& progress = ignoreProgress, Share share = {});

/// Renders up to four times, each with more samples and its curves refined further, and shows each
/// picture. The hits of a pass carry on from their sums in the pass before.
void renderProgressively(Scene& scene, const std::function<void(const Image&)>& show,
                         const Progress& progress = ignoreProgress);

/// Lists the channels for a format without extra ones. Alpha is among them if the scene is
/// transparent.
std::vector<std::string> viewChannelsOf(const Scene& scene);

}  // namespace cevian
