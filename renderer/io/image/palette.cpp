#include "renderer/io/image/palette.h"

namespace cevian {

Palette Palette::fittedTo(size_t channels, Vec2 dataRange) const {
  Palette fitted = *this;
  if (channels == 1 && !colormap) fitted.colormap.emplace();
  if (fitted.colormap && !range) fitted.range = dataRange;
  return fitted;
}

Palette Palette::stretchedOver(std::span<const Vec2> channelRanges) const {
  Vec2 ends = {0, 1};
  for (const Vec2 own : channelRanges.first(std::min<size_t>(3, channelRanges.size())))
    ends = {std::min(ends.x, own.x), std::max(ends.y, own.y)};
  return {colormap, range.value_or(ends)};
}

double Palette::levelOf(double value) const {
  const Vec2 ends = range.value_or(Vec2{0, 1});
  return ends.x == ends.y ? 0.5 : (value - ends.x) / (ends.y - ends.x);
}

Color Palette::colorOf(std::span<const double> values) const {
  const auto level = [&](size_t c) { return c < values.size() ? levelOf(values[c]) : 0; };
  return colormap ? colormap->at(level(0)) : Color{level(0), level(1), level(2)};
}

}  // namespace cevian
