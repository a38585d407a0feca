#pragma once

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

}  // namespace cevian
