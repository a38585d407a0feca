// This folder holds the warping of a picture by a map between polygons.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include "interp/applications/warp/raster.h"
#include "interp/geometry/polygon_set.h"
#include "interp/geometry/region.h"
#include "interp/methods/interpolant.h"

namespace cevian {

/// The map of the whole plane that takes polygons to others, and is linear along their edges
/// (Hormann 2004, section 5.2). Outside their domain, where only mean value coordinates are
/// defined, it uses those.
class PolygonMap {
 public:
  /// `images` has a point for each vertex. The outline of `pinned` stays where it is. Throws
  /// DomainError or MethodError.
  PolygonMap(const PolygonSet& polygons, const std::vector<Polygon>& images,
             const MethodOptions& options = {}, const std::optional<Box2>& pinned = {});

  /// Returns a row of x and y for each point.
  Table operator()(const Table& points) const;

 private:
  // These give the displacement, so that polygons which stay move nothing, even by rounding.
  std::unique_ptr<Interpolant> anywhere_, inside_;
  Region domain_;
};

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
