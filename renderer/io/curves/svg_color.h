#pragma once

#include "renderer/core/color.h"

namespace cevian {

/// From a CSS name, "#rgb", "#rrggbb" or "rgb(r, g, b)". Any alpha is dropped.
std::optional<Color> parseCssColor(std::string_view text);

}  // namespace cevian
