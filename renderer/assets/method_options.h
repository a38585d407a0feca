#pragma once

#include "interp/methods/method.h"
#include "renderer/core/method_choice.h"
#include "renderer/io/input_error.h"

namespace cevian {

/// This tolerance is a quarter of one step in an 8-bit picture.
inline constexpr double kImageTolerance = 1e-3;

/// What a field's values are for.
struct Purpose {
  /// An image has a tolerance by default, and needs a value also where a method has none.
  enum Kind { kTable, kImage };

  Kind kind;
  double expectedPoints;
  Warn warn;
};

/// Fills what the user left open with the defaults for this purpose.
MethodOptions optionsFor(const MethodChoice& choice, const Purpose& purpose);

}  // namespace cevian
