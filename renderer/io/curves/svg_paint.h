#pragma once

#include "interp/math/box.h"
#include "renderer/core/color.h"
#include "renderer/io/curves/path.h"
#include "renderer/io/curves/svg_style.h"

namespace cevian {

inline const std::string kOpaqueWarning =
    "partial opacity is ignored, so the paint counts as opaque";

/// A fill or a stroke, as the linear colour at each place of the drawing.
using SvgInk = std::function<Color(Vec2)>;

/// Where a shape is drawn.
struct SvgPlacement {
  Affine2 map;    ///< From its user space to the drawing.
  Vec2 viewport;  ///< What percentages are of.
  Box2 bounds;    ///< Of the shape, in its user space.
};

/// Reads the property "fill" or "stroke", as a colour or a gradient. Returns null if it paints
/// nothing. A colour that cannot be read throws InputError.
SvgInk readInk(const std::string& property, const SvgElement& element, const SvgStyle& style,
               const SvgPlacement& placement, const SvgCascade& cascade, SvgDocument& document);

}  // namespace cevian
