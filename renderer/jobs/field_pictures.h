#pragma once

#include <map>
#include <vector>

#include "interp/applications/sampling/grids.h"
#include "interp/curves/curve_domain.h"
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

  /// Adds a point for each region's share of each pixel on its outline, for smooth edges. Smooth
  /// pictures then also show a drawing's translucent regions in their own inks.
  void addEdges(const CurveDomain& domain);

  /// The centres of the pixels inside, and then those points. All `values` have a row for each.
  const Table& points() const { return points_; }

  const std::vector<std::pair<int, int>>& pixels() const { return pixels_; }

  /// If it `isSmooth`, a pixel on an outline has the mean of the regions in it, by their areas.
  Image paint(const Table& values, const FieldChannels& channels, bool isSmooth = false) const;
  /// The unit normals of the first channel times `height`, from a row of gradients for each point.
  /// They span 0 to 1, with y up, and are flat outside.
  Image normalMap(const Table& gradients, double height, bool isSmooth) const;
  /// `count` lines of the first channel, evenly spaced within `range`.
  void drawContours(const Table& values, Vec2 range, int count, Image& image) const;
  void drawVertices(const std::vector<Polygon>& polygons, Image& image,
                    double magnification = 1) const;
  void drawOutline(const std::vector<Polygon>& polygons, Image& image) const;
  /// Line integral convolution (Cabral and Leedom 1993) along the first two channels, coloured by
  /// the vectors' length.
  Image streamlines(const Table& values, const Palette& palette, bool isSmooth) const;

 private:
  /// A pixel on an outline, with the row and the weight of each region in it.
  struct EdgePixel {
    std::vector<std::pair<size_t, double>> rows;
    double area = 0, sliverArea = 0;
  };

  /// Both are the drawing's own at a point, as an interpolated colour would not fit the alpha.
  struct TranslucentInk {
    Color color;
    double alpha;
  };

  /// `store` fills a pixel of an image from a row, without regard to what lay there.
  Image draw(const std::vector<std::string>& names, bool isSmooth,
             const std::function<void(size_t row, Image& image, int x, int y)>& store) const;
  /// The row for a pixel; nothing outside.
  std::optional<size_t> rowAt(int x, int y) const;
  double smearedNoise(const Table& values, int x, int y) const;

  PixelGrid grid_;
  Table points_ = {0, 2};
  std::vector<std::pair<int, int>> pixels_;
  std::vector<int> rows_;
  std::map<std::pair<int, int>, EdgePixel> edges_;
  /// For each point, or none if all are opaque.
  std::vector<std::optional<TranslucentInk>> inks_;
};

/// Makes a picture of R, G, B and A opaque, by blending it with white in sRGB as a browser does.
void putOnWhitePage(Image& image);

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
