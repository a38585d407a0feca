#pragma once

#include "interp/curves/painting.h"
#include "interp/math/box.h"
#include "renderer/core/color.h"
#include "renderer/io/input_file.h"

namespace cevian {

/// What one element of a drawing paints, in the drawing's units but with y up.
struct SvgShape {
  Outlines outlines;  ///< After its fill rule and its clip paths. There is at least one.
  std::string name;
  Location location;
  /// The linear colour at each place. One of the two may be null.
  std::function<Color(Vec2)> fill, stroke;
};

struct SvgDrawing {
  std::vector<SvgShape> shapes;  ///< In painting order. There is at least one.
  Box2 page;                     ///< What a viewer shows. It is empty if the file gives no size.
};

/// Whatever changes the picture but is left out gets a warning. Faults throw InputError.
SvgDrawing readSvg(const InputFile& file, const Warn& warn);

}  // namespace cevian
