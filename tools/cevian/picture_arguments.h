#pragma once

#include <filesystem>

#include "interp/applications/sampling/pixel_grid.h"
#include "renderer/assets/fields/field_channels.h"
#include "tools/cevian/arguments.h"

namespace cevian {

/// The arguments of a command that draws a field: which part, how large, and in what colours.
class PictureArguments {
 public:
  Argument sizeArgument();
  Argument boundsArgument();
  Argument colormapArgument();
  Argument rangeArgument();

  PixelGrid gridFor(const Box2& domain) const;
  Palette palette() const;
  bool asksForColors() const { return colormap_ || !range_.empty(); }
  /// A format for data gets the values themselves, unless colours were asked for.
  FieldChannels channelsFor(bool isForData, size_t channels, const Palette& fitted) const;

 private:
  std::optional<int> size_;
  std::optional<std::string> colormap_;
  std::vector<double> bounds_, range_;
};

}  // namespace cevian
