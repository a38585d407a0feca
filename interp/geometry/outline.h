#pragma once

#include <cstdint>
#include <vector>

#include "interp/math/vec.h"

namespace cevian {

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
