#pragma once

#include <filesystem>

#include "interp/applications/sampling/pixel_grid.h"
#include "renderer/assets/fields/field_channels.h"
#include "tools/cevian/arguments.h"

namespace cevian {

/// The arguments of a command that draws a field: which part, and how large.
class PictureArguments {
 public:
  Argument sizeArgument();
  Argument boundsArgument();
  PixelGrid gridFor(const Box2& domain) const;

 private:
  std::optional<int> size_;
  std::vector<double> bounds_;
};

/// A format for data gets the values themselves, unless the user has `asked` for colours.
inline FieldChannels channelsFor(const Palette& asked, bool isForData, size_t channels,
                                 const Palette& fitted) {
  return {channels, isForData && !asked.isChosen() ? std::nullopt : std::optional(fitted)};
}

}  // namespace cevian
