#pragma once

#include <memory>
#include <optional>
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

}  // namespace cevian
