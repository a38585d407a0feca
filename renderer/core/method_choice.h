#pragma once

#include <optional>
#include <string>

#include "renderer/core/names.h"

namespace cevian {

/// How curves divide the plane.
enum class Regions {
  kNested,   ///< They make one domain, in which nesting decides which are holes.
  kPainted,  ///< They are painted in order, and each visible region is a domain of its own.
};
inline const Names<Regions> kRegionsNames = {{"nested", Regions::kNested},
                                             {"painted", Regions::kPainted}};

/// What a user has said about the method, on the command line or in a scene.
struct MethodChoice {
  std::optional<std::string> method;
  std::optional<double> tolerance, beta, timeLimit;
  std::optional<Regions> regions = {};

  /// This choice, with its gaps filled from `other`.
  MethodChoice over(const MethodChoice& other) const {
    return {method ? method : other.method, tolerance ? tolerance : other.tolerance,
            beta ? beta : other.beta, timeLimit ? timeLimit : other.timeLimit,
            regions ? regions : other.regions};
  }
};

}  // namespace cevian
