#pragma once

#include <span>
#include <string>

#include "renderer/core/color.h"
#include "renderer/io/mesh/mesh.h"

namespace cevian {

/// The comment by which our own files say how their vertex colours are encoded.
inline constexpr std::string_view kSrgbComment = "vertex colors: sRGB";

/// How a reader takes fractions that stand for colours.
struct ColorReading {
  bool isSrgb;
  std::string reason;

  ColorReading unless(VertexColors asked) const {
    return asked == VertexColors::kAuto ? *this
                                        : ColorReading{asked == VertexColors::kSrgb, "as asked"};
  }
  Color linear(Color fractions) const { return isSrgb ? srgbToLinear(fractions) : fractions; }
  std::string text() const { return (isSrgb ? "sRGB, " : "linear, ") + reason; }
};

/// The one rule for the colours of OBJ, PLY, OFF and STL, which do not say what their numbers mean.
class ColorRule {
 public:
  explicit ColorRule(VertexColors asked) : asked_(asked) {}

  /// A comment at the top of a file may name the program that wrote it.
  void readHeaderComment(std::string_view text);
  /// Converts a file's numbers in place. `white` is the top of their type if that is one of
  /// integers, and otherwise 0. Returns how they were read, for Mesh::colorReading.
  std::string makeLinear(std::span<Color> colors, double white = 0) const;

 private:
  VertexColors asked_;
  std::string srgbSign_;
};

}  // namespace cevian
