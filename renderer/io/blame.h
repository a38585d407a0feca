#pragma once

#include "interp/methods/method.h"
#include "renderer/io/input_error.h"

namespace cevian {

/// Rethrows a method's refusal as a fault in the input, at the place where the domain was read.
[[noreturn]] inline void blame(const Location& domain, const MethodError& error) {
  const bool isCost = dynamic_cast<const CostError*>(&error) != nullptr;
  throw InputError(
      domain, std::string(error.what()) + (isCost ? ", and --time-limit 0 lifts the limit" : ""));
}

}  // namespace cevian
