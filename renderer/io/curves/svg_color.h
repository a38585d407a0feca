#pragma once

#include "renderer/core/color.h"

namespace cevian {

struct CssColor {
  Color color;  ///< Linear.
  double alpha = 1;
};

/// Reads a name, "#rgb" and its longer forms, rgb(), hsl() or hwb(), each with or without alpha.
std::optional<CssColor> parseCssColor(std::string_view text);

}  // namespace cevian
