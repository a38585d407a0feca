#include "renderer/io/curves/svg_shape.h"

#include <fmt/format.h>

#include "interp/curves/flat_curves.h"
#include "renderer/io/curves/stroke.h"

namespace cevian {
namespace {

/// Whether any of the subpaths is more than a straight line.
bool hasArea(std::span<const Subpath> subpaths) {
  // Rounding moves a point off its line by far less than this share of its distance.
  constexpr double kStraight = 1e-9;
  for (const Subpath& subpath : subpaths) {
    const Vec2 start = subpath.path[0].position(0);
    Vec2 along;
    for (const PathSegment& segment : subpath.path) {
      for (const double u : {0.3, 0.6, 1.0}) {
        const Vec2 offset = segment.position(u) - start;
        if (std::abs(cross(along, offset)) > kStraight * (dot(along, along) + dot(offset, offset)))
          return true;
        if (length(offset) > length(along)) along = offset;
      }
    }
  }
  return false;
}

/// Prepares a shape whose ink is only the data on its outline.
Layer outlineOf(const SvgElement& element, std::span<const Subpath> subpaths, Layer shape,
                SvgDocument& document) {
  if (shape.ink && !shape.ink->isOpaque()) document.warn(element, kOpaqueWarning);
  // A filled outline looks closed, whatever its path says.
  if (shape.isFilled) return shape;
  shape.isEvenOdd = true;
  const std::vector<Path> all = std::exchange(shape.paths, {});
  for (size_t i = 0; i < all.size(); ++i) {
    const std::string& openness = subpaths[i].openness;
    if (openness.empty() && hasArea(subpaths.subspan(i, 1))) {
      shape.paths.push_back(all[i]);
      continue;
    }
    document.warn(element,
                  fmt::format("{} {}. Open strokes are left out", shape.name,
                              openness.empty() ? "is a stroke around no area" : openness),
                  "open");
  }
  return shape;
}

Pen readPen(const SvgElement& shape, std::span<const Subpath> subpaths, const SvgContext& context) {
  const SvgStyle& style = context.style;
  const double size = context.viewportSize();
  Pen pen;
  pen.width = style.length("stroke-width", size).value_or(pen.width);
  if (style.is("stroke-linecap", "round")) pen.cap = Pen::Cap::kRound;
  if (style.is("stroke-linecap", "square")) pen.cap = Pen::Cap::kSquare;
  if (style.is("stroke-linejoin", "round")) pen.join = Pen::Join::kRound;
  if (style.is("stroke-linejoin", "bevel")) pen.join = Pen::Join::kBevel;
  pen.miterLimit = parseShare(style["stroke-miterlimit"]).value_or(pen.miterLimit);
  // Dashes are measured as if the whole path had the length that its author gives.
  double unit = 1;
  if (const double given = parseShare(shape["pathLength"]).value_or(0); given > 0) {
    unit = 0;
    for (const Subpath& subpath : subpaths) {
      for (const PathSegment& segment : subpath.drawn()) unit += segment.arcLength() / given;
    }
  }
  for (const std::string_view text : splitCss(style["stroke-dasharray"], " \t,")) {
    if (const std::optional<double> dash = parseSvgLength(text, size, style.fontSize()))
      pen.dashes.push_back(*dash * unit);
  }
  pen.dashOffset = style.length("stroke-dashoffset", size).value_or(0) * unit;
  return pen;
}

std::vector<Path> strokeOutlines(std::vector<Subpath> subpaths, const Pen& pen,
                                 const SvgContext& context, const SvgInking& inking) {
  Affine2 map = context.map;
  if (context.style.is("vector-effect", "non-scaling-stroke")) {
    map = {{inking.pixel, 0}, {0, inking.pixel}};
    for (Subpath& subpath : subpaths)
      subpath.path = transformed(std::move(subpath.path), map.inverse().after(context.map));
  }
  std::vector<Path> outlines;
  for (const Subpath& subpath : subpaths) {
    const double size = inking.pageSize == 0
                            ? boundsOf(subpath.path).diagonal() + pen.width
                            : inking.pageSize / std::max(length(map.x), length(map.y));
    for (Path& outline : strokeOf(subpath, pen, FlatCurves::kFine * size))
      outlines.push_back(transformed(std::move(outline), map));
  }
  return outlines;
}

}  // namespace

Layer paintedShape(const SvgElement& element, const std::vector<Subpath>& subpaths,
                   const SvgContext& context, const SvgInking& inking, const SvgCascade& cascade) {
  const SvgStyle& style = context.style;
  const auto id = element.find("id");
  Layer shape = {.isEvenOdd = style.is(context.isInClip ? "clip-rule" : "fill-rule", "evenodd"),
                 .name = fmt::format("the <{}> on line {}{}", element.tag, element.line,
                                     id ? " (" + inQuotes(*id) + ")" : ""),
                 .line = element.line};
  for (const Subpath& subpath : subpaths)
    shape.paths.push_back(transformed(subpath.path, context.map));
  if (context.isInClip) {
    shape.ink = Ink{};
    return shape;
  }
  const Pen pen = readPen(element, subpaths, context);
  std::optional<Ink> fill = readInk("fill", element, subpaths, context, cascade), stroke;
  if (pen.width > 0) stroke = readInk("stroke", element, subpaths, context, cascade);
  if (!hasArea(subpaths)) fill.reset();
  if (fill && inking.paint == SvgPaint::kFill) stroke.reset();

  // The shape itself has no ink, and only keeps the bounds for those within it.
  Layer part = shape;
  if (!inking.isFilled) {
    part.ink = stroke ? stroke : fill;
    part.isFilled = fill.has_value();
    if (part.ink)
      shape.children.push_back(outlineOf(element, subpaths, std::move(part), cascade.document()));
    return shape;
  }
  part.ink = fill;
  shape.children.push_back(std::move(part));
  shape.children.push_back(
      {.ink = stroke, .isFilled = false, .name = "the stroke of " + shape.name});
  if (stroke) shape.children[1].paths = strokeOutlines(subpaths, pen, context, inking);
  const std::string_view order = style["paint-order"];
  if (order.find("stroke") < order.find("fill")) std::swap(shape.children[0], shape.children[1]);
  return shape;
}

}  // namespace cevian
