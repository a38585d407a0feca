#pragma once

#include <vector>

#include "interp/applications/sampling/grids.h"
#include "interp/geometry/polygon.h"
#include "interp/geometry/polygon_set.h"
#include "interp/geometry/region.h"
#include "interp/math/table.h"
#include "interp/methods/method.h"
#include "renderer/assets/fields/field_channels.h"
#include "renderer/core/job.h"
#include "renderer/io/image/image.h"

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

/// Pictures of coordinate functions: a row for each vertex, and a column for each method.
struct CoordinatePlot {
  std::vector<size_t> vertices;
  std::vector<MethodOptions> methods;
  PixelGrid grid;  ///< Of one panel.
  int contours = 9;
  bool showsOutside = false;

  /// Draws the functions in colours, with contours and captions. Negative parts are red.
  Image draw(const PolygonSet& domain, const Progress& progress, const Warn& warn) const;
  /// The values themselves, with A = 0 where there are none.
  Image values(const PolygonSet& domain, const Progress& progress) const;
};

}  // namespace cevian
