// What the elements of an SVG file look like: their geometry, viewports, inks and pens.
#pragma once

#include "renderer/io/curves/svg_file.h"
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
  /// The <use> elements, clip paths, masks and markers on the way here.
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

/// How all the shapes of a drawing are painted.
struct SvgInking {
  bool isFilled;  ///< As for a Drawing.
  std::optional<SvgPaint> paint;
  /// In the drawing's units: the page's diagonal, or 0 if it has none, and a viewer's pixel.
  double pageSize = 0, pixel = 1;
};

inline constexpr const char* kOpaqueWarning =
    "partial opacity is ignored, so the paint counts as opaque";

/// A layer with a shape's paths, and with its fill and its stroke as children.
Layer paintedShape(const SvgElement& element, const std::vector<Subpath>& subpaths,
                   const SvgContext& context, const SvgInking& inking, const SvgCascade& cascade);

}  // namespace cevian
