#pragma once

#include <string>
#include <vector>

#include "renderer/engine/scene/scene.h"
#include "renderer/io/image/tiles.h"

namespace cevian {

std::vector<std::string> aovChannelNames(const std::vector<Aov>& aovs);

/// Fills the channels from `firstChannel` on, from the ray through each pixel's centre: a mean of
/// positions or normals across an outline would belong to no surface.
void renderAovs(const Scene& scene, const Tile& tile, Image& image, size_t firstChannel);

}  // namespace cevian
