#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "interp/geometry/polygon.h"
#include "interp/math/box.h"
#include "interp/math/vec.h"

namespace cevian {

/// A 2D domain: simple polygons that do not cross. Each may run either way round; nesting decides
/// which are holes. Vertices are numbered through the polygons, in the order given.
class PolygonSet {
 public:
  /// Throws DomainError, whose element is a polygon. Its message uses `names`, or else "curve 1",
  /// "curve 2" and so on.
  explicit PolygonSet(std::vector<Polygon> polygons, std::vector<std::string> names = {});
  /// Takes polygons whose orientations are known, and checks nothing. They may touch, and cross by
  /// a little, as the outlines of a drawing's regions do.
  static PolygonSet unchecked(std::vector<Polygon> polygons, std::vector<int> orientations);

  const std::vector<Polygon>& polygons() const { return polygons_; }
  size_t vertexCount() const { return vertexCount_; }
  const Box2& bounds() const { return bounds_; }

  /// +1 if the domain lies to the left of the polygon's edges, -1 if to the right.
  int orientation(size_t polygon) const { return orientations_[polygon]; }

 private:
  PolygonSet() = default;

  std::vector<Polygon> polygons_;
  std::vector<int> orientations_;
  size_t vertexCount_ = 0;
  Box2 bounds_;
};

class PolygonSet;

/// A polygon set as one list of edges, at unit size unless a `factor` is given.
struct Outline {
  explicit Outline(const PolygonSet& set);
  Outline(const PolygonSet& set, double factor);

  /// The domain lies to its left.
  struct Edge {
    uint32_t from, to;
  };

  std::vector<Vec2> vertices;
  std::vector<Edge> edges;
  double scale;
};

}  // namespace cevian
