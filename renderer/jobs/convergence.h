#pragma once

#include <string>
#include <vector>

namespace cevian {

/// The course of a refinement.
struct Convergence {
  struct Step {
    size_t vertices;
    double errorEstimate, seconds;
  };

  double tolerance;
  size_t points;
  std::vector<Step> steps = {};  ///< At least one, before any of the following.

  bool hasConverged() const { return steps.back().errorEstimate <= tolerance; }
  std::string json() const;
  /// The error over the vertices, on logarithmic axes.
  std::string svgPlot() const;
};

}  // namespace cevian
