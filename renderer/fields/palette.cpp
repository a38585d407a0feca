#include "renderer/fields/palette.h"

namespace cevian {

Palette Palette::fittedTo(size_t channels, Vec2 dataRange) const {
  Palette fitted = *this;
  if (channels == 1 && !colormap) fitted.colormap.emplace();
  if (fitted.colormap && !range) fitted.range = dataRange;
  return fitted;
}

Color Palette::colorOf(std::span<const double> values) const {
  const Vec2 ends = range.value_or(Vec2{0, 1});
  const auto level = [&](size_t channel) {
    if (channel >= values.size()) return 0.0;
    return ends.x == ends.y ? 0.5 : (values[channel] - ends.x) / (ends.y - ends.x);
  };
  return colormap ? colormap->at(level(0)) : Color{level(0), level(1), level(2)};
}

}  // namespace cevian
