#pragma once

#include <filesystem>

#include "renderer/io/image/image.h"

namespace cevian {

/// Writes R, G and B from 0 to 1 that are no colours, such as those of a normal map, as they are.
/// A PNG file gets 16 bits.
void writeNumbers(const Image& image, const std::filesystem::path& path);

}  // namespace cevian
