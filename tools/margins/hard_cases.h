#pragma once

#include <functional>
#include <string>
#include <vector>

namespace cevian {

/// The evaluator that a case puts to work.
enum class Evaluator {
  kTree,
  kCache,
  kFaces,
  kGradients,
  kPlane,
  kTexture,
  kBentTexture,
  kRepeats,
  kFilter
};

struct HardCase {
  std::string name;
  Evaluator evaluator;
  /// Builds the field anew, and returns its largest error as a share of the data's range.
  std::function<double(double tolerance)> errorAt;
};

/// Generated domains that are hard on the error estimates, with their exact answers.
std::vector<HardCase> hardCases();

}  // namespace cevian
