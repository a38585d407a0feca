#pragma once

#include "renderer/io/image/image.h"

namespace cevian {

struct VisibleDifference {
  size_t pixels = 0;
  int x = 0, y = 0;  ///< Where it is easiest to see.
};

/// Finds the pixels that a person could tell apart, by OpenImageIO's version of Yee's metric. Both
/// images have one size, and linear R, G and B.
VisibleDifference findVisibleDifference(const Image& a, const Image& b);

}  // namespace cevian
