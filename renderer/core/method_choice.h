#pragma once

#include <optional>
#include <string>

namespace cevian {

/// What a user has said about the method, on the command line or in a scene.
struct MethodChoice {
  std::optional<std::string> method;
  std::optional<double> tolerance, beta, timeLimit;

  /// This choice, with its gaps filled from `other`.
  MethodChoice over(const MethodChoice& other) const {
    return {method ? method : other.method, tolerance ? tolerance : other.tolerance,
            beta ? beta : other.beta, timeLimit ? timeLimit : other.timeLimit};
  }
};

}  // namespace cevian
