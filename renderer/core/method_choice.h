#pragma once

#include <optional>
#include <string>

#include "interp/methods/method.h"
#include "renderer/io/input_error.h"

namespace cevian {

inline constexpr double kImageTolerance = 1e-3;

/// What a field's values are for.
struct Purpose {
  /// An image has a tolerance by default, and needs a value also where a method has none.
  enum Kind { kTable, kImage };

  Kind kind;
  double expectedPoints;
  Warn warn;
};

/// What a user has said about the method, on the command line or in a scene.
struct MethodChoice {
  std::optional<std::string> method;
  std::optional<double> tolerance, beta, timeLimit;

  /// With the gaps filled from `other`.
  MethodChoice over(const MethodChoice& other) const;
  MethodOptions optionsFor(const Purpose& purpose) const;
};

/// Rethrows a method's refusal as the user's fault, at the domain's place.
[[noreturn]] void blame(const Location& domain, const MethodError& error);

}  // namespace cevian
