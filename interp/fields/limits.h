// Mean value weights turn negative where a shape folds back on itself, and the field then leaves
// the range of its data. Linear data never leave it inside the domain, and neither do the boundary
// values, so limiting the field there keeps both.
#pragma once

#include "interp/methods/interpolant.h"

namespace cevian {

/// The least and the greatest value of each channel.
using Ranges = std::vector<Vec2>;

struct Limits {
  std::vector<Ranges> parts;
  /// The part that holds a point, or nothing for one outside, which is not limited.
  std::function<std::optional<uint32_t>(std::span<const double> point)> holderOf;

  void apply(std::span<const double> points, size_t dimension, std::span<double> values) const;
};

Limits limitsOf(const PolygonSet& domain, const Table& vertexValues);
/// The values are for the solid's own faces.
Limits limitsOf(const ClosedMesh& solid, const Table& cornerValues);
Limits limitsOf(const ClosedMesh& solid, std::span<const Box3> colorsOfParts);

/// Where a value is held at its limit, its gradient is 0.
std::unique_ptr<Interpolant> limitedField(std::unique_ptr<Interpolant> field, Limits limits);

}  // namespace cevian
