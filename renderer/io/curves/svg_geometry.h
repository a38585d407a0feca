#pragma once

#include "renderer/io/curves/path_data.h"
#include "renderer/io/curves/svg_document.h"

namespace cevian {

/// Returns a length in user units, or 0 if the text is empty. A percentage is of `whole`.
double parseSvgLength(std::string_view text, double whole, const Location& where);

Affine2 parseSvgTransform(std::string_view text, const Location& where);

/// Maps an element's "viewBox" onto a viewport of this size, as its "preserveAspectRatio" says.
Affine2 viewBoxTransform(const Box2& viewBox, Vec2 size, std::string_view aspect);
/// Returns an empty box for an empty text.
Box2 parseViewBox(std::string_view text, const Location& where);

/// The outlines of an element, or nothing if it is not a shape.
std::optional<std::vector<Subpath>> svgOutlines(const SvgElement& element, Vec2 viewport,
                                                const Location& where);

}  // namespace cevian
