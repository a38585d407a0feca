#include <algorithm>

#include "renderer/io/curves/svg_shape.h"
#include "renderer/io/words.h"

namespace cevian {
namespace {

/// An empty text is black.
CssColor readColor(std::string_view text, const SvgStyle& style, double opacity) {
  CssColor color =
      parseCssColor(lowerCase(text) == "currentcolor" ? style["color"] : text).value_or(CssColor{});
  color.alpha *= opacity;
  return color;
}

/// A gradient has a stop's own colour within this share of the way to the next, which is half a
/// level of 8 bits at most. An outline that follows a stop, be it in rounded Bézier arcs, then has
/// constant data, and no noise for refinement to chase.
constexpr double kStopReach = 0.002;

/// Takes shares near 0 and 1 to those ends, without a jump, and leaves the rest as they are.
double heldAtStops(double share) {
  const double held =
      std::min(std::max(share, 2 * (share + kStopReach) - 1), 2 * (share - kStopReach));
  return std::clamp(held, 0.0, 1.0);
}

struct Ramp {
  std::vector<double> offsets;
  std::vector<CssColor> colors;
  std::string spread;

  CssColor at(double place) const {
    // A gradient without extent has the colour of its last stop.
    if (!std::isfinite(place)) return colors.back();
    if (spread == "repeat") place -= std::floor(place);
    if (spread == "reflect") place = std::abs(std::remainder(place, 2.0));
    const size_t next = std::ranges::upper_bound(offsets, place) - offsets.begin();
    if (next == 0 || next == offsets.size()) return next == 0 ? colors[0] : colors.back();
    const CssColor &from = colors[next - 1], &to = colors[next];
    const double share =
        heldAtStops((place - offsets[next - 1]) / (offsets[next] - offsets[next - 1]));
    if (share == 1) return to;
    return {mix(from.encoded, to.encoded, share), from.alpha + (to.alpha - from.alpha) * share};
  }
};

/// The largest t for which a point lies on the circle that has gone the share t of the way from the
/// focal circle to the outer one. It is infinite if there is none.
double radialPlace(Vec2 fromFocus, Vec2 toCenter, double focalRadius, double growth) {
  const double a = dot(toCenter, toCenter) - growth * growth,
               b = dot(fromFocus, toCenter) + focalRadius * growth;
  const double c = dot(fromFocus, fromFocus) - focalRadius * focalRadius,
               root = std::sqrt(b * b - a * c);
  const double place = a == 0 ? c / (2 * b) : std::max((b + root) / a, (b - root) / a);
  return focalRadius + place * growth >= 0 ? place : HUGE_VAL;
}

std::optional<Ink> readGradient(const SvgElement& gradient, double opacity, const Box2& bounds,
                                const SvgContext& context, const SvgCascade& cascade) {
  // A gradient takes what it lacks from the one that it links to.
  std::vector<const SvgElement*> chain;
  for (const SvgElement* next = &gradient; next != nullptr && std::ranges::count(chain, next) == 0;
       next = cascade.document().find((*next)["href"]))
    chain.push_back(next);
  const auto giverOf = [&](const char* name) -> const SvgElement& {
    const auto found =
        std::ranges::find_if(chain, [&](const SvgElement* e) { return e->find(name).has_value(); });
    return found != chain.end() ? **found : gradient;
  };
  const auto attribute = [&](const char* name) { return giverOf(name)[name]; };

  Ramp ramp = {{}, {}, std::string(attribute("spreadMethod"))};
  for (size_t i = 0; i < chain.size() && ramp.offsets.empty(); ++i) {
    for (const SvgElement* stop : chain[i]->children) {
      if (stop->tag != "stop") continue;
      const SvgStyle& style = cascade.styleInPlace(*stop);
      ramp.offsets.push_back(std::clamp(parseShare((*stop)["offset"]).value_or(0),
                                        ramp.offsets.empty() ? 0 : ramp.offsets.back(), 1.0));
      ramp.colors.push_back(
          readColor(style["stop-color"], style, opacity * style.opacity("stop-opacity")));
    }
  }
  const auto allHave = [&](double alpha) {
    return std::ranges::all_of(ramp.colors, [&](const CssColor& c) { return c.alpha == alpha; });
  };
  if (allHave(0)) return std::nullopt;

  const bool isRelative = attribute("gradientUnits") != "userSpaceOnUse";
  const Vec2 whole = isRelative ? Vec2{1, 1} : context.viewport;
  const Affine2 toGradient =
      context.map.after(isRelative ? Affine2::onto(bounds) : Affine2{})
          .after(parseSvgTransform(attribute("gradientTransform")).value_or(Affine2{}))
          .inverse();
  const auto lengthOf = [&](const char* name, double fallback, double of) {
    return cascade.length(giverOf(name), name, of, context.style).value_or(fallback);
  };
  const auto pointOf = [&](const char* x, const char* y, Vec2 fallback) {
    return Vec2{lengthOf(x, fallback.x, whole.x), lengthOf(y, fallback.y, whole.y)};
  };
  const auto inkFor = [&](const auto& placeOf) {
    return Ink{{{}, allHave(1) ? 1 : Ink::kSomeAlpha},
               [=](Vec2 p) { return ramp.at(placeOf(toGradient.ofPoint(p))); }};
  };
  if (gradient.tag == "linearGradient") {
    const Vec2 from = pointOf("x1", "y1", {}), axis = pointOf("x2", "y2", {whole.x, 0}) - from;
    return inkFor([=](Vec2 p) { return dot(p - from, axis) / dot(axis, axis); });
  }
  const double size = length(whole) / std::sqrt(2.0), focalRadius = lengthOf("fr", 0, size),
               radius = lengthOf("r", size / 2, size);
  const Vec2 center = pointOf("cx", "cy", whole / 2), focus = pointOf("fx", "fy", center);
  return inkFor([=](Vec2 p) {
    return radialPlace(p - focus, center - focus, focalRadius, radius - focalRadius);
  });
}

}  // namespace

std::optional<Ink> readInk(const std::string& property, const SvgElement& shape,
                           std::span<const Subpath> subpaths, const SvgContext& context,
                           const SvgCascade& cascade) {
  std::string_view text = context.style[property];
  const double opacity = context.style.opacity(property + "-opacity");
  if (opacity == 0 || (text.empty() && property == "stroke")) return std::nullopt;
  if (text.starts_with("url(")) {
    const SvgElement* server = cascade.document().find(text);
    if (server != nullptr && (server->tag == "linearGradient" || server->tag == "radialGradient")) {
      Box2 bounds;
      for (const Subpath& subpath : subpaths) bounds.extend(boundsOf(subpath.path));
      return readGradient(*server, opacity, bounds, context, cascade);
    }
    const std::string_view fallback = trim(text.substr(text.find(')') + 1));
    if (server != nullptr || fallback.empty()) {
      cascade.document().warn(
          shape, server == nullptr ? "this file has no " + inQuotes(text) + ", so it paints nothing"
                                   : "a <" + server->tag + "> cannot be a shape's data, so " +
                                         (fallback.empty() ? "grey" : "its fallback colour") +
                                         " takes its place");
    }
    text = !fallback.empty() ? fallback : server != nullptr ? "grey" : "none";
  }
  const CssColor color = readColor(text, context.style, opacity);
  if (lowerCase(text) == "none" || color.alpha == 0) return std::nullopt;
  return Ink{color};
}

}  // namespace cevian
