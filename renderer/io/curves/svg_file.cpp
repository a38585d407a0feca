#include "renderer/io/curves/svg_file.h"

#include <fmt/format.h>

#include "interp/geometry/domain_error.h"
#include "renderer/io/curves/svg_document.h"
#include "renderer/io/curves/svg_style.h"
#include "renderer/io/words.h"

namespace cevian {
namespace {

/// Links that lead deeper, or to more elements, are taken to go round in a circle.
constexpr int kDeepestLinks = 32;
constexpr size_t kMostVisits = 1'000'000;

/// What an element inherits from those around it.
struct Context {
  Affine2 map;
  Vec2 viewport;
  SvgStyle style = {};
  std::vector<std::vector<Area>> clips = {};
  int links = 0;
  /// Whether only the geometry is wanted, as for a clip path or for bounds, whatever is painted.
  bool isGeometry = false;
  const SvgElement* user = nullptr;  ///< The <use> that leads straight to the element.
};

/// Is given each shape, with its subpaths in its own user space.
using ShapeVisitor = std::function<void(const SvgElement&, const Context&, std::vector<Subpath>&)>;

DataCurve placedCurve(Path path, const Affine2& map) {
  for (PathSegment& segment : path) segment.transform(map);
  return curveAlong(std::move(path));
}

/// Whether an element's conditions hold, for a viewer in English without extensions.
bool isApplicable(const SvgElement& element) {
  if (element.Attribute("requiredExtensions") != nullptr) return false;
  const auto isEnglish = [](std::string_view tag) { return tag == "en" || tag.starts_with("en-"); };
  return element.Attribute("systemLanguage") == nullptr ||
         std::ranges::any_of(split(attributeOf(element, "systemLanguage"), ','), isEnglish);
}

class SvgReader {
 public:
  explicit SvgReader(const InputFile& file) : file_(file), document_(file), cascade_(document_) {}

  SvgDrawing read(const Warn& warn) && {
    visit(document_.root(), upright(),
          [&](const SvgElement& element, const Context& context, std::vector<Subpath>& subpaths) {
            addShape(element, context, subpaths);
          });
    if (drawing_.shapes.empty()) {
      const std::vector<std::string>& causes = document_.warnings();
      throw InputError(causes.empty() ? file_.at().describe("the drawing paints no closed shapes")
                                      : causes[0] + ", and the drawing has no closed shapes");
    }
    for (const std::string& message : document_.warnings()) warn(message);
    return std::move(drawing_);
  }

 private:
  double lengthOf(const SvgElement& element, const char* name, double whole) const {
    return parseSvgLength(attributeOf(element, name), whole, document_.locate(element));
  }

  /// Turns the page over, so that it covers the same rectangle with y up.
  Context upright() {
    const SvgElement& root = document_.root();
    const Vec2 size = {lengthOf(root, "width", 0), lengthOf(root, "height", 0)};
    Box2 box = parseViewBox(attributeOf(root, "viewBox"), document_.locate(root));
    if (box.empty) box = {{}, size, false};
    const Affine2 flip = {{1, 0}, {0, -1}, {0, box.low.y + box.high.y}};
    if (box.size().x > 0 && box.size().y > 0) {
      // A viewport of other proportions shows more than the viewBox, or less.
      const Vec2 shown = size.x > 0 && size.y > 0 ? size : box.size();
      const Affine2 back = flip.after(
          viewBoxTransform(box, shown, attributeOf(root, "preserveAspectRatio")).inverse());
      drawing_.page = Box2::around(std::array{back.ofPoint({}), back.ofPoint(shown)});
    }
    return {flip, box.size()};
  }

  void visit(const SvgElement& element, Context context, const ShapeVisitor& take) {
    const Location where = document_.locate(element);
    if (context.links > kDeepestLinks || ++visits_ > kMostVisits)
      throw InputError(where, "<use> or a clip path repeats shapes without end");
    const SvgStyle& style = context.style = cascade_.styleOf(element, context.style);
    if (style.is("display", "none") || !isApplicable(element) ||
        (!context.isGeometry && style.opacity("opacity") == 0))
      return;
    context.map = context.map.after(parseSvgTransform(style["transform"], where));
    if (tagOf(element) == "use")
      context.map = context.map.after({.origin = {lengthOf(element, "x", context.viewport.x),
                                                  lengthOf(element, "y", context.viewport.y)}});
    if (cross(context.map.x, context.map.y) == 0) return;
    addClip(element, context);
    const size_t before = drawing_.shapes.size();
    visitContent(element, context, take);
    if (drawing_.shapes.size() > before) warnOfEffects(element, style);
  }

  void visitContent(const SvgElement& element, Context context, const ShapeVisitor& take) {
    const Location where = document_.locate(element);
    const std::string_view tag = tagOf(element);
    const SvgElement* user = std::exchange(context.user, nullptr);
    const bool isViewport =
        (tag == "svg" && &element != &document_.root()) || (tag == "symbol" && user != nullptr);
    if (isViewport && !enterViewport(element, user, context)) return;
    if (tag == "g" || tag == "a" || tag == "svg" || tag == "switch" || isViewport) {
      for (const SvgElement* child = element.FirstChildElement(); child != nullptr;
           child = child->NextSiblingElement()) {
        const std::string_view own = tagOf(*child);
        if (tag == "switch" &&
            (!isApplicable(*child) || own == "title" || own == "desc" || own == "metadata"))
          continue;
        visit(*child, context, take);
        if (tag == "switch") break;
      }
    } else if (tag == "use") {
      const SvgElement* target = document_.find(SvgDocument::linkOf(element));
      if (target == nullptr)
        return document_.warn(element, "this file has no " +
                                           inQuotes(SvgDocument::linkOf(element)) +
                                           " to use, so it is left out");
      ++context.links;
      context.user = &element;
      visit(*target, context, take);
    } else if (context.style.is("visibility", "hidden") ||
               context.style.is("visibility", "collapse")) {
      return;
    } else if (auto subpaths = svgOutlines(element, context.viewport, where)) {
      take(element, context, *subpaths);
    } else if (tag == "text" || tag == "line" || tag == "image" || tag == "foreignObject" ||
               tag == "flowRoot") {
      document_.warn(element, fmt::format("a <{}> is not a closed shape, and is left out", tag));
    }
  }

  /// Returns false for a viewport without area.
  bool enterViewport(const SvgElement& element, const SvgElement* user, Context& context) const {
    const auto side = [&](const char* name, double whole) {
      const SvgElement& giver =
          user != nullptr && user->Attribute(name) != nullptr ? *user : element;
      return giver.Attribute(name) != nullptr ? lengthOf(giver, name, whole) : whole;
    };
    const Vec2 size = {side("width", context.viewport.x), side("height", context.viewport.y)};
    const Box2 box = parseViewBox(attributeOf(element, "viewBox"), document_.locate(element));
    context.map = context.map.after({.origin = {lengthOf(element, "x", context.viewport.x),
                                                lengthOf(element, "y", context.viewport.y)}});
    if (!(size.x > 0 && size.y > 0)) return drawing_.page.empty && box.empty;
    if (!context.style.is("overflow", "visible") && !context.style.is("overflow", "auto"))
      context.clips.push_back(
          {{{placedCurve(polygonPath(std::array<Vec2, 4>{{{0, 0}, {size.x, 0}, size, {0, size.y}}}),
                         context.map)}}});
    context.viewport = box.empty ? size : box.size();
    if (!box.empty)
      context.map = context.map.after(
          viewBoxTransform(box, size, attributeOf(element, "preserveAspectRatio")));
    return context.viewport.x > 0 && context.viewport.y > 0;
  }

  /// The bounds of an element's content, in its own user space.
  Box2 boundsOfContent(const SvgElement& element, const Context& context) {
    Box2 box;
    visitContent(element,
                 {{}, context.viewport, context.style, {}, context.links + 1, true, context.user},
                 [&](const SvgElement&, const Context& own, std::vector<Subpath>& subpaths) {
                   for (Subpath& subpath : subpaths) {
                     for (PathSegment& segment : subpath.path) segment.transform(own.map);
                     box.extend(boundsOf(subpath.path));
                   }
                 });
    return box;
  }

  void addClip(const SvgElement& element, Context& context) {
    std::string link(context.style["clip-path"]);
    // A clip path may itself be clipped, in the same user space.
    for (int depth = context.links + 1; !link.empty() && link != "none"; ++depth) {
      const SvgElement* clip = document_.find(link);
      if (clip == nullptr || tagOf(*clip) != "clipPath")
        return document_.warn(element, "the clip path " + inQuotes(link) +
                                           " is no <clipPath> in this file, and is ignored");
      if (depth > kDeepestLinks)
        throw InputError(document_.locate(*clip), "this clip path clips itself");
      Context inner = {context.map, context.viewport, cascade_.styleInPlace(*clip), {}, depth,
                       true};
      inner.map =
          inner.map.after(parseSvgTransform(inner.style["transform"], document_.locate(*clip)));
      if (attributeOf(*clip, "clipPathUnits") == "objectBoundingBox")
        inner.map = inner.map.after(Affine2::onto(boundsOfContent(element, context)));
      std::vector<Area> areas;
      for (const SvgElement* child = clip->FirstChildElement(); child != nullptr;
           child = child->NextSiblingElement()) {
        visit(*child, inner,
              [&](const SvgElement& shape, const Context& own, std::vector<Subpath>& subpaths) {
                areas.push_back(
                    {outlinesWithin(shape, own, subpaths, own.style.is("clip-rule", "evenodd"))
                         .curves,
                     true});
              });
      }
      context.clips.push_back(std::move(areas));
      link = inner.style["clip-path"];
    }
  }

  static std::string nameOf(const SvgElement& element) {
    const char* id = element.Attribute("id");
    return fmt::format("the <{}> on line {}{}", tagOf(element), element.GetLineNum(),
                       id != nullptr ? " (" + inQuotes(id) + ")" : "");
  }

  Outlines outlinesWithin(const SvgElement& element, const Context& context,
                          const std::vector<Subpath>& subpaths, bool isEvenOdd) const {
    Area area = {{}, isEvenOdd};
    for (const Subpath& subpath : subpaths)
      area.curves.emplace_back(placedCurve(subpath.path, context.map)).name = nameOf(element);
    try {
      return outlinesOf(area, context.clips);
    } catch (const DomainError& error) {
      throw InputError(document_.locate(element), error.what());
    }
  }

  void addShape(const SvgElement& element, const Context& context, std::vector<Subpath>& subpaths) {
    const SvgStyle& style = context.style;
    SvgShape shape = {{}, nameOf(element), document_.locate(element), {}, {}};
    SvgPlacement placement = {context.map, context.viewport, {}};
    if (style["fill"].starts_with("url") || style["stroke"].starts_with("url")) {
      for (const Subpath& subpath : subpaths) placement.bounds.extend(boundsOf(subpath.path));
    }
    shape.fill = readInk("fill", element, style, placement, cascade_, document_);
    if (style["stroke-width"].empty() ||
        parseSvgLength(style["stroke-width"], 1, shape.location) > 0)
      shape.stroke = readInk("stroke", element, style, placement, cascade_, document_);
    if (!shape.fill && !shape.stroke) return;
    // A filled outline looks closed, whatever its path says.
    std::erase_if(subpaths, [&](const Subpath& subpath) {
      if (shape.fill || subpath.openness.empty()) return false;
      document_.warn(element, shape.name + " " + subpath.openness + ". Open strokes are left out",
                     "open");
      return true;
    });
    shape.outlines =
        outlinesWithin(element, context, subpaths, !shape.fill || style.is("fill-rule", "evenodd"));
    std::vector<DataCurve>& curves = shape.outlines.curves;
    if (curves.empty() && shape.stroke && !subpaths.empty() && context.clips.empty())
      document_.warn(element, shape.name + " is a stroke around no area. Open strokes are left out",
                     "open");
    for (size_t i = 0; i < curves.size(); ++i)
      curves[i].name =
          curves.size() > 1 ? fmt::format("part {} of {}", i + 1, shape.name) : shape.name;
    if (!curves.empty()) drawing_.shapes.push_back(std::move(shape));
  }

  void warnOfEffects(const SvgElement& element, const SvgStyle& style) {
    for (const char* effect : {"mask", "filter", "mix-blend-mode", "marker", "marker-start",
                               "marker-mid", "marker-end", "transform-origin"}) {
      if (!style[effect].empty() && !style.is(effect, "none") && !style.is(effect, "normal") &&
          !style.is(effect, "0 0"))
        document_.warn(
            element, fmt::format("the {} {} is ignored", effect, inQuotes(style[effect])), effect);
    }
    if (style.opacity("opacity") < 1) document_.warn(element, kOpaqueWarning);
    for (const SvgElement* child = element.FirstChildElement(); child != nullptr;
         child = child->NextSiblingElement()) {
      if (tagOf(*child).starts_with("animate") || tagOf(*child) == "set")
        document_.warn(*child, "an animation is ignored");
    }
  }

  const InputFile& file_;
  SvgDocument document_;
  SvgCascade cascade_;
  size_t visits_ = 0;
  SvgDrawing drawing_;
};

}  // namespace

SvgDrawing readSvg(const InputFile& file, const Warn& warn) {
  return SvgReader(file).read(warn);
}

}  // namespace cevian
