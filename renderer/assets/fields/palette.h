#pragma once

#include <optional>
#include <span>

#include "renderer/io/image/colormap.h"

namespace cevian {

/// Turns a field's values into colours.
struct Palette {
  /// Without one, a single channel gets the default map, and more are shown as red, green and blue.
  std::optional<Colormap> colormap;
  /// The values at the two ends of the colour map, or at black and white.
  std::optional<Vec2> range;

  /// With the choices that were left open made, for data whose first channel spans `dataRange`.
  Palette fittedTo(size_t channels, Vec2 dataRange) const;
  /// 0 and 1 at the ends of the range.
  double levelOf(double value) const;
  Color colorOf(std::span<const double> values) const;
};

}  // namespace cevian
