#pragma once

#include "renderer/core/color.h"
#include "renderer/io/curves/path.h"
#include "renderer/io/input_file.h"

namespace cevian {

enum class SvgPaint { kStrokeOrFill, kStroke, kFill };

/// One closed outline of a drawing, in the drawing's units but with y up.
struct SvgShape {
  Path path;
  std::string name;
  Location location;
  std::string stroke, fill;

  /// Throws InputError unless that paint is a plain colour.
  Color color(SvgPaint paint) const;
};

/// The visible closed shapes; at least one. Open ones are left out with a warning.
std::vector<SvgShape> readSvg(const InputFile& file, const Warn& warn);

}  // namespace cevian
