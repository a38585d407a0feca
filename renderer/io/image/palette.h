#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "renderer/core/color.h"

namespace cevian {

/// Colours for numbers from 0 to 1, blended between evenly spaced stops.
class Colormap {
 public:
  /// The first is the default.
  static std::vector<std::string> names();
  /// Throws InputError for a name that is not in names().
  static Colormap named(const std::string& name);

  Colormap() : Colormap(named(names()[0])) {}
  /// Needs at least two stops.
  explicit Colormap(const std::vector<Color>& stops);

  /// A value beyond 0 or 1 gets the colour of that end.
  Color at(double value) const;

 private:
  std::vector<Color> encodedStops_;  ///< Blending in sRGB keeps the steps even to the eye.
};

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
