// This folder holds the marching of rays through a field, for media and iso-surfaces.
#pragma once

#include <functional>
#include <vector>

#include "interp/math/chebyshev/chebyshev_patch.h"
#include "interp/math/data_scale.h"
#include "renderer/assets/fields/interior_field.h"
#include "renderer/engine/march/march_region.h"

namespace cevian {

inline constexpr int kDefaultCacheCells = 10000, kMostCacheCells = 2000000;

/// The field with a tolerance that leaves room for a cache's own error.
InteriorField fieldForCache(std::shared_ptr<const SurfaceData> data, MethodOptions options,
                            size_t mostCells = kDefaultCacheCells);

/// A few channels of a field as polynomials, in cells that are split until they are accurate.
/// Values are normalized by scale().
class FieldCache {
 public:
  struct Cell {
    ChebyshevPatch patch;
    double size;   ///< Of its longest side.
    double error;  ///< An estimate.
  };
  struct Request {
    size_t firstChannel, channels;  ///< At most four.
    double tolerance;
    /// A field has creases on its mesh, so cells there are split until this many are used up.
    size_t mostCells = kDefaultCacheCells;
    /// If there are any, only cells in which the first channel may reach one are kept.
    std::vector<double> levels = {};
  };

  FieldCache(const InteriorField& field, const MarchRegion& region, const Request& request);

  const DataScale& scale() const { return scale_; }
  /// The tolerance is the request's, but no less than single precision allows.
  double tolerance() const { return tolerance_; }
  const std::vector<Cell>& cells() const { return cells_; }

  /// Calls `visit(cell, span)` for the cells along the ray, in order, until it returns true.
  template <class Visit>
  bool walk(const Ray& ray, Span span, const Visit& visit, uint32_t index = 0) const {
    const Node& node = nodes_[index];
    if (node.axis < 0) return node.content != kNone && visit(cells_[node.content], span);
    const double height = ray.origin[node.axis] - node.split, slope = ray.direction[node.axis];
    const uint32_t first = node.content + (height + slope * span.from > 0 ? 1 : 0);
    const uint32_t second = node.content + (height + slope * span.to > 0 ? 1 : 0);
    if (first == second) return walk(ray, span, visit, first);
    const double middle = std::clamp(-height / slope, span.from, span.to);
    return walk(ray, {span.from, middle}, visit, first) ||
           walk(ray, {middle, span.to}, visit, second);
  }

 private:
  class Builder;
  struct Node {
    double split = 0;
    int axis = -1;  ///< Negative for a leaf.
    /// A leaf's cell, if it has one, or the first of two children.
    uint32_t content = kNone;
  };

  DataScale scale_;
  double tolerance_;
  std::vector<Node> nodes_ = {{}};
  std::vector<Cell> cells_;
};

}  // namespace cevian
