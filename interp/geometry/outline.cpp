#include "interp/geometry/outline.h"

#include "interp/geometry/polygon_set.h"

namespace cevian {

Outline::Outline(const PolygonSet& set) : scale(set.bounds().unitScale()) {
  for (size_t p = 0; p < set.polygons().size(); ++p) {
    const Polygon& polygon = set.polygons()[p];
    const auto first = uint32_t(vertices.size()), count = uint32_t(polygon.size());
    for (uint32_t i = 0; i < count; ++i) {
      const uint32_t a = first + i, b = first + (i + 1) % count;
      vertices.push_back(polygon[i] * scale);
      edges.push_back(set.orientation(p) > 0 ? Edge{a, b} : Edge{b, a});
    }
  }
}

}  // namespace cevian
