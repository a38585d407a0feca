#pragma once

#include "interp/applications/sampling/pixel_grid.h"
#include "interp/geometry/polygon.h"
#include "interp/geometry/region.h"
#include "interp/math/table.h"
#include "renderer/assets/fields/field_channels.h"

namespace cevian {

/// The pixels of a grid that are inside a 2D domain, and ways to show a field's values at them.
class FieldCanvas {
 public:
  FieldCanvas(const PixelGrid& grid, const Region& region);

  /// The centres of the pixels inside. All `values` have a row for each.
  const Table& points() const { return points_; }

  const std::vector<std::pair<int, int>>& pixels() const { return pixels_; }

  Image paint(const Table& values, const FieldChannels& channels) const;
  /// `count` lines of the first channel, evenly spaced within `range`.
  void drawContours(const Table& values, Vec2 range, int count, Image& image) const;
  void drawVertices(const std::vector<Polygon>& polygons, Image& image,
                    double magnification = 1) const;
  void drawOutline(const std::vector<Polygon>& polygons, Image& image) const;
  /// Line integral convolution (Cabral and Leedom 1993) along the first two channels, coloured by
  /// the vectors' length.
  Image streamlines(const Table& values, const Palette& palette) const;

 private:
  /// The row for a pixel; nothing outside.
  std::optional<size_t> rowAt(int x, int y) const;
  double smearedNoise(const Table& values, int x, int y) const;

  PixelGrid grid_;
  Table points_ = {0, 2};
  std::vector<std::pair<int, int>> pixels_;
  std::vector<int> rows_;
};

}  // namespace cevian
