#pragma once

#include <vector>

#include "interp/domain/polygon_set.h"
#include "interp/method.h"
#include "renderer/fields/pixel_grid.h"
#include "renderer/image/image.h"
#include "renderer/progress.h"

namespace cevian {

/// Pictures of coordinate functions: a row for each vertex, and a column for each method.
struct CoordinatePlot {
  std::vector<size_t> vertices;
  std::vector<MethodOptions> methods;
  PixelGrid grid;  ///< Of one panel.
  int contours = 9;
  bool showsOutside = false;

  /// In colours, with contours and captions. Negative parts are red.
  Image draw(const PolygonSet& domain, const Progress& progress, const Warn& warn) const;
  /// The values themselves, with A = 0 where there are none.
  Image values(const PolygonSet& domain, const Progress& progress) const;
};

}  // namespace cevian
