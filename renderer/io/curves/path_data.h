#pragma once

#include <optional>

#include "renderer/io/curves/path.h"
#include "renderer/io/input_error.h"

namespace cevian {

/// Reads SVG's lists of numbers, in which "1-2.5.5" is three of them.
class NumberScanner {
 public:
  /// `what` names the text in messages.
  NumberScanner(std::string_view text, std::string what, Location where)
      : text_(text), what_(std::move(what)), where_(std::move(where)) {}

  /// The next character past blanks and commas; 0 at the end.
  char peek();
  char take();
  bool atNumber();
  double number();
  Vec2 point() { return {number(), number()}; }
  [[noreturn]] void failExpecting(std::string_view expected) const;

 private:
  std::string_view text_;
  size_t position_ = 0;
  std::string what_;
  Location where_;
};

struct Subpath {
  Path path;  ///< Closed by a line if need be.
  /// For an open one, a message's end: "is open: it starts at ...". Otherwise it is empty.
  std::string openness = {};
};

/// SVG path data, with all its commands. Throws InputError.
std::vector<Subpath> parsePathData(std::string_view text, const Location& where);

}  // namespace cevian
