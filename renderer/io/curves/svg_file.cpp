#include "renderer/io/curves/svg_file.h"

#include <fmt/format.h>

#include <numbers>

#include "renderer/io/curves/svg_shape.h"
#include "renderer/io/limits.h"
#include "renderer/io/words.h"

namespace cevian {
namespace {

/// Whether an element's conditions hold, for a viewer in English without extensions.
bool isApplicable(const SvgElement& element) {
  if (element.isForeign || element.find("requiredExtensions")) return false;
  const auto isEnglish = [](std::string_view tag) { return tag == "en" || tag.starts_with("en-"); };
  return !element.find("systemLanguage") ||
         std::ranges::any_of(split(element["systemLanguage"], ','), isEnglish);
}

bool isGroup(const SvgElement& element) {
  return element.tag == "g" || element.tag == "a" || element.tag == "svg" ||
         element.tag == "switch";
}

/// Whether an element is `outer`, or lies within it.
bool isWithin(const SvgElement* element, const SvgElement& outer) {
  while (element != nullptr && element != &outer) element = element->parent;
  return element != nullptr;
}

/// Whether a filter shows the element, and not only a shadow or a glow that is made of its alpha.
bool showsSource(const SvgElement& filter) {
  return std::ranges::any_of(filter.children, [](const SvgElement* step) {
    const bool isFirst =
        step->place == 0 && !step->find("in") && step->tag != "feFlood" && step->tag != "feMerge";
    return isFirst || (*step)["in"] == "SourceGraphic" || (*step)["in2"] == "SourceGraphic" ||
           showsSource(*step);
  });
}

/// The bounds of a layer's shapes after a map. Their strokes and markers do not count.
Box2 boundsOfLayer(const Layer& layer, const Affine2& map) {
  Box2 box;
  for (const Path& path : layer.paths) box.extend(boundsOf(transformed(path, map)));
  if (!layer.paths.empty()) return box;
  for (const Layer& child : layer.children) box.extend(boundsOfLayer(child, map));
  return box;
}

/// The mask that lets only a rectangle through.
Layer windowOf(Vec2 low, Vec2 size, const Affine2& map) {
  const Vec2 high = low + size;
  const std::array corners = {low, Vec2{high.x, low.y}, high, Vec2{low.x, high.y}};
  return {.paths = {transformed(polygonPath(corners), map)}, .ink = Ink{}, .name = "a viewport"};
}

/// Turns the elements of a document into layers.
class SvgReader {
 public:
  SvgReader(const SvgCascade& cascade, bool isFilled, std::optional<SvgPaint> paint)
      : document_(cascade.document()), cascade_(cascade), inking_{isFilled, paint} {
    drawing_.isFilled = isFilled;
    drawing_.location = {document_.locate(document_.root()).file};
    countDrawn(document_.root(), 0);
    drawing_.root = layerOf(document_.root(), upright());
  }

  Drawing& drawing() { return drawing_; }
  bool hasFills() const { return hasFills_; }

 private:
  void requireWithinLimits(const SvgElement& element, size_t links, size_t drawn) const {
    if (links <= kDeepestLinks && drawn <= kMostDrawnElements) return;
    requireAtMost(double(links), kDeepestLinks, "levels of <use> and other links",
                  document_.locate(element));
    requireAtMost(double(drawn), kMostDrawnElements,
                  "elements, with the copies that <use> and other links make",
                  document_.locate(element));
  }

  /// A few lines of <use> can stand for billions of shapes. Counting them takes no time, as each
  /// element is looked at once.
  size_t countDrawn(const SvgElement& element, size_t links) {
    if (const auto known = counts_.find(&element); known != counts_.end()) return known->second;
    requireWithinLimits(element, links, 0);
    counts_[&element] = 0;  // A <use> that leads back here draws nothing.
    size_t count = 1;
    const SvgElement* used = element.tag == "use" ? document_.find(element["href"]) : nullptr;
    if (used != nullptr) count += countDrawn(*used, links + 1);
    for (const SvgElement* child : element.children) {
      if (isGroup(*child) || isSvgShape(*child) || child->tag == "use")
        count += countDrawn(*child, links);
    }
    requireWithinLimits(element, links, count);
    return counts_[&element] = count;
  }

  Vec2 pairOf(const SvgElement& element, const char* x, const char* y, const SvgContext& context,
              Vec2 fallback = {}) const {
    return {cascade_.length(element, x, context.viewport.x, context.style).value_or(fallback.x),
            cascade_.length(element, y, context.viewport.y, context.style).value_or(fallback.y)};
  }

  /// Turns the page over, so that it covers the same rectangle with y up.
  SvgContext upright() {
    const SvgElement& root = document_.root();
    const Vec2 size = pairOf(root, "width", "height", {{}, {}, cascade_.styleInPlace(root)});
    Box2 box = viewBoxOf(root, document_);
    if (box.empty) box = {{}, size, false};
    const Affine2 flip = {{1, 0}, {0, -1}, {0, box.low.y + box.high.y}};
    if (box.size().x > 0 && box.size().y > 0) {
      // A viewport of other proportions shows more than the viewBox, or less.
      const Vec2 shown = size.x > 0 && size.y > 0 ? size : box.size();
      const Affine2 back =
          flip.after(viewBoxTransform(box, shown, root["preserveAspectRatio"]).inverse());
      drawing_.page = Box2::around(std::array{back.ofPoint({}), back.ofPoint(shown)});
      inking_.pixel = length(back.x);
      inking_.pageSize = drawing_.page.diagonal();
    }
    return {flip, box.size()};
  }

  /// `user` is the <use> that leads straight to the element.
  Layer layerOf(const SvgElement& element, SvgContext context, const SvgElement* user = nullptr) {
    requireWithinLimits(element, context.links.size(), ++drawn_);
    if (!isApplicable(element)) return {};
    const SvgStyle& style = context.style = cascade_.styleOf(element, context.style);
    const double opacity = context.isInClip ? 1 : style.opacity("opacity");
    if (style.is("display", "none") || opacity == 0) return {};
    context.map = context.map.after(transformOf(element, context, user));
    if (element.tag == "use")
      context.map = context.map.after({.origin = pairOf(element, "x", "y", context)});
    if (cross(context.map.x, context.map.y) == 0) return {};
    Layer layer = contentOf(element, context, user);
    if (layer.isEmpty()) return {};
    layer.opacity = opacity;
    addClips(element, context, context.style, layer);
    if (context.isInClip) return layer;
    warnOfEffects(element, style);
    if (!inking_.isFilled) return layer;
    addMask(element, context, layer);
    const SvgElement* filter = document_.find(style["filter"]);
    return filter != nullptr && !showsSource(*filter) ? Layer{} : std::move(layer);
  }

  /// An element's "transform", about its "transform-origin".
  Affine2 transformOf(const SvgElement& element, const SvgContext& context,
                      const SvgElement* user) {
    const SvgStyle& style = context.style;
    if (style["transform"].empty()) return {};
    Box2 box = {{}, context.viewport, false};
    if (style.is("transform-box", "fill-box")) {
      box = boundsOfLayer(contentOf(element, context, user), context.map.inverse());
    }
    const std::string origin = lowerCase(style["transform-origin"]);
    std::vector<std::string_view> words = splitCss(origin, " \t");
    words.resize(2, words.empty() ? "0" : "center");
    if (words[0] == "top" || words[0] == "bottom" || words[1] == "left" || words[1] == "right")
      std::swap(words[0], words[1]);
    const auto along = [&](std::string_view word, double whole) {
      if (word == "center") return whole / 2;
      if (word == "right" || word == "bottom") return whole;
      return parseSvgLength(word, whole, style.fontSize()).value_or(0);
    };
    const Vec2 pivot = box.low + Vec2{along(words[0], box.size().x), along(words[1], box.size().y)};
    Affine2 map = parseSvgTransform(style["transform"]).value_or(Affine2{});
    map.origin += pivot - map.ofVector(pivot);
    return map;
  }

  Layer contentOf(const SvgElement& element, SvgContext context, const SvgElement* user) {
    const std::string& tag = element.tag;
    if ((tag == "svg" && &element != &document_.root()) || (tag == "symbol" && user != nullptr)) {
      Vec2 size = pairOf(element, "width", "height", context, context.viewport);
      if (user != nullptr) size = pairOf(*user, "width", "height", context, size);
      context.map = context.map.after({.origin = pairOf(element, "x", "y", context)});
      return viewportOf(element, context, size);
    }
    if (isGroup(element)) return groupOf(element, context);
    if (tag == "use") return copyFor(element, context);
    if (context.style.is("visibility", "hidden") || context.style.is("visibility", "collapse"))
      return {};
    if (isSvgShape(element)) return shapeOf(element, context);
    if (tag == "text" || tag == "image" || tag == "foreignObject" || tag == "flowRoot")
      document_.warn(element, fmt::format("a <{}> is not a closed shape, and is left out", tag));
    return {};
  }

  Layer copyFor(const SvgElement& use, SvgContext context) {
    const SvgElement* used = document_.find(use["href"]);
    if (used == nullptr) {
      document_.warn(use,
                     "this file has no " + inQuotes(use["href"]) + " to use, so it is left out");
      return {};
    }
    context.links.push_back(&use);
    if (std::ranges::any_of(context.links,
                            [&](const SvgElement* link) { return isWithin(link, *used); })) {
      document_.warn(
          use, "a <use> of " + inQuotes(use["href"]) + " would contain itself, so it is left out");
      return {};
    }
    Layer layer;
    layer.children.push_back(layerOf(*used, context, &use));
    return layer;
  }

  Layer groupOf(const SvgElement& element, const SvgContext& context) {
    Layer group;
    for (const SvgElement* child : element.children) {
      if (element.tag == "switch" && (!isApplicable(*child) || child->tag == "title" ||
                                      child->tag == "desc" || child->tag == "metadata"))
        continue;
      Layer own = layerOf(*child, context);
      if (!own.isEmpty()) group.children.push_back(std::move(own));
      if (element.tag == "switch") break;
    }
    return group;
  }

  /// The content of an element that shows its "viewBox" in a rectangle from the origin.
  Layer viewportOf(const SvgElement& element, SvgContext context, Vec2 size) {
    const Box2 box = viewBoxOf(element, document_);
    // In a drawing without a size, a viewport of 100% has none either, and cuts nothing off.
    if (!(size.x > 0 && size.y > 0))
      return drawing_.page.empty && box.empty ? groupOf(element, context) : Layer{};
    Layer window = windowOf({}, size, context.map);
    context.viewport = box.empty ? size : box.size();
    if (!(context.viewport.x > 0 && context.viewport.y > 0)) return {};
    if (!box.empty)
      context.map = context.map.after(viewBoxTransform(box, size, element["preserveAspectRatio"]));
    Layer layer = groupOf(element, context);
    if (!context.style.is("overflow", "visible") && !context.style.is("overflow", "auto"))
      layer.masks.push_back(std::move(window));
    return layer;
  }

  /// Follows a property's link to an element with this tag, and gives `context` that one's style.
  /// Returns null if there is none, or if it is being drawn already.
  const SvgElement* enter(std::string_view link, std::string_view tag, const SvgElement& from,
                          SvgContext& context) const {
    if (!link.starts_with("url(")) return nullptr;
    const SvgElement* target = document_.find(link);
    if (target == nullptr || target->tag != tag) {
      document_.warn(
          from, fmt::format("{} is no <{}> in this file, and is ignored", inQuotes(link), tag));
      return nullptr;
    }
    if (std::ranges::count(context.links, target) > 0) return nullptr;
    context.links.push_back(target);
    requireWithinLimits(*target, context.links.size(), 0);
    context.style = cascade_.styleInPlace(*target);
    context.isLinked = true;
    return target;
  }

  /// A clip path may itself be clipped, in the same user space.
  void addClips(const SvgElement& element, const SvgContext& context, const SvgStyle& style,
                Layer& layer) {
    if (style["clip-path"].empty()) return;
    SvgContext inner = context;
    const SvgElement* clip = enter(style["clip-path"], "clipPath", element, inner);
    if (clip == nullptr) return;
    inner.isInClip = true;
    addClips(*clip, inner, inner.style, layer);
    inner.map = inner.map.after(parseSvgTransform(inner.style["transform"]).value_or(Affine2{}));
    if ((*clip)["clipPathUnits"] == "objectBoundingBox")
      inner.map = inner.map.after(Affine2::onto(boundsOfLayer(layer, context.map.inverse())));
    layer.masks.insert(layer.masks.begin(), groupOf(*clip, inner));
  }

  void addMask(const SvgElement& element, const SvgContext& context, Layer& layer) {
    if (context.style["mask"].empty()) return;
    SvgContext inner = context;
    const SvgElement* mask = enter(context.style["mask"], "mask", element, inner);
    if (mask == nullptr) return;
    const Affine2 onBounds =
        context.map.after(Affine2::onto(boundsOfLayer(layer, context.map.inverse())));
    const SvgContext frame = (*mask)["maskUnits"] == "userSpaceOnUse"
                                 ? inner
                                 : SvgContext{onBounds, {1, 1}, inner.style};
    // By default, a mask reaches a tenth beyond what it is measured by.
    layer.masks.push_back(windowOf(pairOf(*mask, "x", "y", frame, frame.viewport * -0.1),
                                   pairOf(*mask, "width", "height", frame, frame.viewport * 1.2),
                                   frame.map));
    if (!(frame.viewport.x > 0 && frame.viewport.y > 0)) layer.masks.pop_back();
    if ((*mask)["maskContentUnits"] == "objectBoundingBox") inner.map = onBounds;
    layer.masks.emplace_back(groupOf(*mask, inner)).asMask =
        inner.style.is("mask-type", "alpha") ? Layer::Mask::kAlpha : Layer::Mask::kLuminance;
  }

  Layer shapeOf(const SvgElement& element, const SvgContext& context) {
    const std::vector<Subpath> subpaths = subpathsOf(element, context, document_);
    if (subpaths.empty()) return {};
    Layer shape = paintedShape(element, subpaths, context, inking_, cascade_);
    for (const Layer& part : shape.children)
      hasFills_ = hasFills_ || (part.ink && part.isFilled && !context.isLinked);
    if (inking_.isFilled && !context.isInClip) addMarkers(element, subpaths, context, shape);
    return shape;
  }

  void addMarkers(const SvgElement& element, std::span<const Subpath> subpaths,
                  const SvgContext& context, Layer& shape) {
    const double strokeWidth =
        context.style.length("stroke-width", context.viewportSize()).value_or(1);
    if (element.tag == "rect" || element.tag == "circle" || element.tag == "ellipse") return;
    for (const Subpath& subpath : subpaths) {
      const std::span<const PathSegment> segments = subpath.drawn();
      for (size_t i = 0, count = segments.size(); i <= count; ++i) {
        const bool isFirst = i == 0 && &subpath == subpaths.data(),
                   isLast = i == count && &subpath == &subpaths.back();
        const std::string_view link = context.style[isFirst  ? "marker-start"
                                                    : isLast ? "marker-end"
                                                             : "marker-mid"];
        if (!link.starts_with("url(")) continue;
        SvgContext inner = context;
        const SvgElement* marker = enter(link, "marker", element, inner);
        if (marker == nullptr) continue;
        Vec2 direction;
        if (i > 0 || subpath.isClosed)
          direction += normalized(segments[(i + count - 1) % count].tangent(1));
        if (i < count || subpath.isClosed) direction += normalized(segments[i % count].tangent(0));
        const std::string_view orient = (*marker)["orient"];
        if (isFirst && orient == "auto-start-reverse") direction = direction * -1;
        Affine2 frame =
            Affine2::rotation(orient.starts_with("auto")
                                  ? std::atan2(direction.y, direction.x) * 180 / std::numbers::pi
                                  : parseAngle(orient).value_or(0));
        frame.origin = i < count ? segments[i].position(0) : segments.back().position(1);
        const double unit = (*marker)["markerUnits"] == "userSpaceOnUse" ? 1 : strokeWidth;
        inner.map = context.map.after(frame).after({{unit, 0}, {0, unit}});
        shape.children.push_back(markerOf(*marker, inner));
      }
    }
  }

  /// Puts a marker's reference point at the origin.
  Layer markerOf(const SvgElement& marker, SvgContext context) {
    const Vec2 size = pairOf(marker, "markerWidth", "markerHeight", context, {3, 3});
    Vec2 reference = pairOf(marker, "refX", "refY", context);
    if (const Box2 box = viewBoxOf(marker, document_); !box.empty)
      reference = viewBoxTransform(box, size, marker["preserveAspectRatio"]).ofPoint(reference);
    context.map = context.map.after({.origin = reference * -1});
    return viewportOf(marker, context, size);
  }

  void warnOfEffects(const SvgElement& element, const SvgStyle& style) {
    std::vector<std::string> effects = {"filter", "mix-blend-mode"};
    if (!inking_.isFilled)
      effects.insert(effects.end(), {"mask", "marker-start", "marker-mid", "marker-end"});
    for (const std::string& effect : effects) {
      if (!style[effect].empty() && !style.is(effect, "none") && !style.is(effect, "normal"))
        document_.warn(
            element, fmt::format("the {} {} is ignored", effect, inQuotes(style[effect])), effect);
    }
    if (!inking_.isFilled && style.opacity("opacity") < 1) document_.warn(element, kOpaqueWarning);
    for (const SvgElement* child : element.children) {
      if (child->tag.starts_with("animate") || child->tag == "set")
        document_.warn(*child, "an animation is ignored");
    }
  }

  SvgDocument& document_;
  const SvgCascade& cascade_;
  SvgInking inking_;
  std::unordered_map<const SvgElement*, size_t> counts_;
  size_t drawn_ = 0;
  bool hasFills_ = false;
  Drawing drawing_;
};

bool hasInk(const Layer& layer) {
  return (layer.ink && !layer.paths.empty()) || std::ranges::any_of(layer.children, hasInk);
}

}  // namespace

Drawing readSvg(const InputFile& file, const SvgRequest& request, const Warn& warn) {
  SvgDocument document(file);
  const SvgCascade cascade(document);
  SvgReader reader(cascade, request.filled != SvgRequest::Filled::kNo, request.paint);
  Drawing drawing = std::move(reader.drawing());
  std::vector<std::string> warnings = document.warnings();
  if (request.filled == SvgRequest::Filled::kByDefault && !reader.hasFills()) {
    // Open strokes alone bound no domain, so they stay filled.
    if (SvgReader outlines(cascade, false, request.paint); hasInk(outlines.drawing().root)) {
      drawing = std::move(outlines.drawing());
      warnings = document.warnings();
    }
  }
  if (!hasInk(drawing.root)) {
    std::string message = warnings.empty()
                              ? file.at().describe("the drawing paints no closed shapes")
                              : warnings[0] + ", and the drawing has no closed shapes";
    if (!drawing.isFilled && hasInk(SvgReader(cascade, true, request.paint).drawing().root))
      message += "; by itself, it can be drawn with 'regions: filled' or --regions filled";
    throw InputError(message);
  }
  for (const std::string& message : warnings) warn(message);
  return drawing;
}

}  // namespace cevian
