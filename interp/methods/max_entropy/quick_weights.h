#pragma once

#include <memory>

#include "interp/methods/max_entropy/problem.h"

namespace cevian {

/// Maximum entropy weights in a mesh, in single precision. That is several times as fast, and
/// serves the tolerance of a picture.
struct QuickEntropy {
  /// Rounding would take too much of a lower one.
  static constexpr double kLeastTolerance = 2e-4;

  /// The prior is Prior::kFaceAreas.
  QuickEntropy(std::shared_ptr<const EntropyProblem> given, double allowed);

  /// Like maxEntropyWeights(), to which it leaves the points that it cannot solve.
  void weigh(std::span<const double> points, std::span<double> out) const;

  /// The places whose product with the normal is the offset.
  struct Plane {
    std::array<float, 3> normal;
    float offset;
  };
  struct Side {
    Plane plane;
    float length;
  };
  struct Piece {
    Plane plane;
    float twiceArea, perimeter;
    uint32_t endOfSides;
  };
  struct Face {
    uint32_t endOfPieces, endOfNodes;
  };

  std::shared_ptr<const EntropyProblem> problem;
  double tolerance;
  Vec3 center;  ///< At unit size. All below is relative to it, and in the problem's order.
  std::vector<std::array<float, 3>> nodes;
  std::vector<Face> faces;
  std::vector<uint32_t> faceNodes;
  std::vector<Piece> pieces;
  std::vector<Side> sides;
};

}  // namespace cevian
