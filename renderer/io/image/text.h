#pragma once

#include <string>

#include "renderer/io/image/image.h"

namespace cevian {

/// Writes one line onto an image of R, G, B and A, around a point in pixels. Returns false if the
/// system has no font for it.
bool drawText(Image& image, const std::string& text, Vec2 center, int size, Color color);

}  // namespace cevian
