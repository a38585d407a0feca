// What the elements of an SVG file look like: their geometry, viewports, inks and pens.
#pragma once

#include "renderer/io/curves/stroke.h"
#include "renderer/io/curves/svg_style.h"

namespace cevian {

/// Where an element is drawn, and what it inherits.
struct SvgContext {
  /// What a percentage is of, for a length that has no direction.
  double viewportSize() const { return length(viewport) / std::sqrt(2.0); }

  Affine2 map;    ///< From its user space to the drawing.
  Vec2 viewport;  ///< What percentages are of.
  SvgStyle style = {};
  bool isInClip = false;  ///< Then a shape counts whatever it is painted with.
  bool isLinked = false;  ///< Whether it is within a clip path, a mask or a marker.
  /// What was linked to on the way here, be it by <use> or as a clip path, a mask or a marker.
  std::vector<const SvgElement*> links = {};
};

/// Returns an empty box if the element has no "viewBox" that can be used.
Box2 viewBoxOf(const SvgElement& element, SvgDocument& document);
/// Maps a "viewBox" onto a viewport of this size, as a "preserveAspectRatio" says.
Affine2 viewBoxTransform(const Box2& viewBox, Vec2 size, std::string_view aspect);

bool isSvgShape(const SvgElement& element);
/// The subpaths of a shape in its user space. Path data count up to their first fault.
std::vector<Subpath> subpathsOf(const SvgElement& shape, const SvgContext& context,
                                SvgDocument& document);

/// Reads the property "fill" or "stroke" with its opacity, or returns nothing if it paints nothing.
std::optional<Ink> readInk(const std::string& property, const SvgElement& shape,
                           std::span<const Subpath> subpaths, const SvgContext& context,
                           const SvgCascade& cascade);

Pen readPen(const SvgElement& shape, std::span<const Subpath> subpaths, const SvgContext& context);

}  // namespace cevian
