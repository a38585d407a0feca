#include "renderer/io/image/palette.h"

#include <algorithm>

#include "renderer/core/names.h"
#include "renderer/io/input_error.h"

namespace cevian {
namespace {

/// Viridis and inferno are by van der Walt and Smith, and coolwarm is by Moreland.
const Names<std::vector<const char*>>& builtIn() {
  static const Names<std::vector<const char*>> maps = {
      {"viridis",
       {"#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c", "#28ae80", "#5ec962", "#addc30",
        "#fde725"}},
      {"inferno",
       {"#000004", "#210c4a", "#57106e", "#8a226a", "#bc3754", "#e45a31", "#f98e09", "#f9cb35",
        "#fcffa4"}},
      {"coolwarm",
       {"#3b4cc0", "#6282ea", "#8db0fe", "#b8d0f9", "#dddddd", "#f5c4ad", "#f49a7b", "#de604d",
        "#b40426"}},
      {"gray", {"#000000", "#ffffff"}}};
  return maps;
}

}  // namespace

std::vector<std::string> Colormap::names() {
  return wordsOf(builtIn());
}

Colormap Colormap::named(const std::string& name) {
  const auto found = valueOf(name, builtIn());
  if (!found) throw InputError(unknownName("colour map", name, names()));
  std::vector<Color> stops;
  for (const char* stop : *found) stops.push_back(parseHexColor(stop).value());
  return Colormap(stops);
}

Colormap::Colormap(const std::vector<Color>& stops) {
  for (const Color& stop : stops) {
    encodedStops_.push_back({linearToSrgb(stop.x), linearToSrgb(stop.y), linearToSrgb(stop.z)});
  }
}

Color Colormap::at(double value) const {
  const double position = (value > 0 ? std::min(value, 1.0) : 0) * double(encodedStops_.size() - 1);
  const size_t first = std::min(static_cast<size_t>(position), encodedStops_.size() - 2);
  return srgbToLinear(
      mix(encodedStops_[first], encodedStops_[first + 1], position - double(first)));
}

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
