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

/// Linear functions that are taken out of the data, and added to the interpolant of the rest.
class Trend {
 public:
  Trend(const ClosedMesh& mesh, const Table& cornerValues)
      : fit_(mesh), offsets_(cornerValues.row(0).begin(), cornerValues.row(0).end()) {
    for (size_t c = 0; c < offsets_.size(); ++c)
      slopes_.push_back(fit_.slopeOf(mesh, cornerValues, c));
  }

  double at(Vec3 point, size_t channel) const {
    return offsets_[channel] + dot(slopes_[channel], fit_.offsetOf(point));
  }
  Vec3 slope(size_t channel) const { return slopes_[channel]; }

  Table removedFrom(const ClosedMesh& mesh, Table cornerValues) const {
    for (size_t corner = 0; corner < cornerValues.rows(); ++corner) {
      const Vec3 position = mesh.positions()[mesh.faces().cornerVertices()[corner]];
      for (size_t c = 0; c < offsets_.size(); ++c) cornerValues(corner, c) -= at(position, c);
    }
    return cornerValues;
  }

 private:
  LinearFit fit_;
  std::vector<double> offsets_;
  std::vector<Vec3> slopes_;
};

}  // namespace cevian
