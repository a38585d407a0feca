#pragma once

#include <span>
#include <vector>

#include "interp/geometry/solid/closed_mesh.h"
#include "interp/math/table.h"

namespace cevian {

/// The linear function that fits data on a mesh's corners best. Weights that sum to one but miss
/// linear precision regain it, if this function is carried exactly and only the rest by them.
class LinearFit {
 public:
  explicit LinearFit(const ClosedMesh& mesh);

  /// The offset is from the mean of the corners, where the function is taken as 0.
  Vec3 offsetOf(Vec3 point) const { return point - center_; }
  /// The gradient for one column of a table with a row per corner.
  Vec3 slopeOf(const ClosedMesh& mesh, const Table& cornerValues, size_t column) const;

  /// Each has a row for each point, and a weight or a gradient for each vertex.
  void mendWeights(std::span<const double> points, std::span<double> weights) const;
  void mendGradients(std::span<double> gradients) const;

 private:
  Vec3 center_;
  /// For each vertex: its offset, and what a value of 1 on one or all of its corners adds to the
  /// slope.
  std::vector<Vec3> offsets_, cornerSlopes_, vertexSlopes_;
};

}  // namespace cevian
