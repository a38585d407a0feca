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

  bool isChosen() const { return colormap || range; }
  /// Makes the choices that were left open, for data whose first channel spans `dataRange`.
  Palette fittedTo(size_t channels, Vec2 dataRange) const;
  /// If the range is still open, it becomes 0 to 1, widened to hold the first three of these.
  Palette stretchedOver(std::span<const Vec2> channelRanges) const;
  /// Maps the ends of the range to 0 and 1.
  double levelOf(double value) const;
  Color colorOf(std::span<const double> values) const;
};

}  // namespace cevian
