// This folder holds the warping of a picture by a map between polygons.
#pragma once

#include <functional>
#include "interp/applications/warp/polygon_map.h"
#include "interp/applications/warp/raster.h"

namespace cevian {

struct WarpOptions {
  /// Beyond the picture, repeat its edge. Otherwise all channels are 0 there.
  bool continuesEdge = false;
  /// How the result is to be encoded, if not as the source is. Its samples are always floats.
  std::optional<PixelFormat> encoding = {};
};

/// The pixels that show the picture mirrored against the rest.
struct Folds {
  size_t pixels = 0;
  Box2 bounds;

  /// Empty if there are none.
  std::string warning() const;
};

/// The sink is given whole rows, in order from the top.
using BandSink = std::function<void(int firstRow, int rows, std::span<const float> samples)>;

/// Makes a picture of the same size, each of whose pixels shows the place in `source` that
/// `backwards` maps it to. Coordinates are pixels from the top left corner.
Folds warpImage(const Raster& source, const PolygonMap& backwards, const WarpOptions& options,
                const BandSink& sink);

}  // namespace cevian
