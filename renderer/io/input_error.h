#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "interp/methods/method.h"

namespace cevian {

/// A place in a user's input. Lines and columns count from 1; 0 leaves them out.
struct Location {
  std::string file;
  int line = 0, column = 0;

  /// "file:line:column: message", as far as the place is known.
  std::string describe(std::string_view message) const;
};

/// A fault in what the user gave us, as opposed to a bug.
class InputError : public std::runtime_error {
 public:
  explicit InputError(const std::string& cause) : std::runtime_error(cause) {}
  InputError(const Location& where, std::string_view cause) : InputError(where.describe(cause)) {}
};

/// Receives faults that the work can go on from.
using Warn = std::function<void(const std::string&)>;

/// The name that `given` is likely a slip for. It is empty if none is close.
std::string closeName(std::string_view given, const std::vector<std::string>& names);

/// "unknown key 'colour'; did you mean 'color'? (valid: ...)" for the kind "key".
std::string unknownName(std::string_view kind, std::string_view given,
                        const std::vector<std::string>& names);

/// Returns the text in quotes, shortened, and with nothing in it that could upset a terminal.
std::string inQuotes(std::string_view text);

/// Rethrows a method's refusal as a fault in the input, at the place where the domain was read.
[[noreturn]] inline void blame(const Location& domain, const MethodError& error) {
  const bool isCost = dynamic_cast<const CostError*>(&error) != nullptr;
  throw InputError(
      domain, std::string(error.what()) + (isCost ? ", and --time-limit 0 lifts the limit" : ""));
}

}  // namespace cevian
