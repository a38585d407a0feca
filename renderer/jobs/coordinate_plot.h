#pragma once

#include <vector>

#include "interp/applications/sampling/pixel_grid.h"
#include "interp/geometry/polygon_set.h"
#include "interp/methods/method.h"
#include "renderer/core/progress.h"
#include "renderer/io/image/image.h"

namespace cevian {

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
