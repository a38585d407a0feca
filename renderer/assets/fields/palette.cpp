#include "renderer/assets/fields/palette.h"

namespace cevian {

Palette Palette::fittedTo(size_t channels, Vec2 dataRange) const {
  Palette fitted = *this;
  if (channels == 1 && !colormap) fitted.colormap.emplace();
  if (fitted.colormap && !range) fitted.range = dataRange;
  return fitted;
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
