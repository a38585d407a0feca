#include <algorithm>

#include "renderer/io/curves/svg_document.h"
#include "renderer/io/curves/svg_style.h"
#include "renderer/io/words.h"

namespace cevian {
namespace {

CssColor readColor(std::string_view text, const SvgStyle& style, const Location& where) {
  if (lowerCase(text) == "currentcolor") text = style["color"];
  if (text.empty()) return {};
  const std::optional<CssColor> color = parseCssColor(text);
  if (!color) throw InputError(where, inQuotes(text) + " is not a colour that Cevian knows");
  return *color;
}

struct Ramp {
  std::vector<double> offsets;
  std::vector<Color> encoded;  ///< SVG blends its stops in sRGB.
  std::string spread;

  Color at(double place) const {
    if (spread == "repeat") place -= std::floor(place);
    if (spread == "reflect") place = std::abs(std::remainder(place, 2.0));
    const size_t next = std::ranges::upper_bound(offsets, place) - offsets.begin();
    if (next == 0 || next == offsets.size())
      return srgbToLinear(next == 0 ? encoded[0] : encoded.back());
    return srgbToLinear(mix(encoded[next - 1], encoded[next],
                            (place - offsets[next - 1]) / (offsets[next] - offsets[next - 1])));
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

/// Has no stops if all are clear.
Ramp readRamp(const std::vector<const SvgElement*>& chain, std::string_view spread,
              const SvgCascade& cascade, SvgDocument& document) {
  Ramp ramp = {{}, {}, std::string(spread)};
  double least = 1, most = 0;
  for (size_t i = 0; i < chain.size() && ramp.offsets.empty(); ++i) {
    const SvgStyle around = cascade.styleInPlace(*chain[i]);
    for (const SvgElement* stop = chain[i]->FirstChildElement(); stop != nullptr;
         stop = stop->NextSiblingElement()) {
      if (tagOf(*stop) != "stop") continue;
      const SvgStyle style = cascade.styleOf(*stop, around);
      const auto [color, alpha] = readColor(style["stop-color"], style, document.locate(*stop));
      ramp.offsets.push_back(std::clamp(parseShare(attributeOf(*stop, "offset")).value_or(0),
                                        ramp.offsets.empty() ? 0 : ramp.offsets.back(), 1.0));
      ramp.encoded.push_back({linearToSrgb(color.x), linearToSrgb(color.y), linearToSrgb(color.z)});
      least = std::min(least, alpha * style.opacity("stop-opacity"));
      most = std::max(most, alpha * style.opacity("stop-opacity"));
    }
  }
  if (most > 0 && least < 1) document.warn(*chain[0], kOpaqueWarning);
  return most > 0 ? ramp : Ramp{};
}

SvgInk readGradient(const SvgElement& gradient, const SvgPlacement& placement,
                    const SvgCascade& cascade, SvgDocument& document) {
  // A gradient takes what it lacks from the one that it links to.
  std::vector<const SvgElement*> chain;
  for (const SvgElement* next = &gradient; next != nullptr && std::ranges::count(chain, next) == 0;
       next = document.find(SvgDocument::linkOf(*next)))
    chain.push_back(next);
  const auto attribute = [&](const char* name) {
    const auto found = std::ranges::find_if(
        chain, [&](const SvgElement* e) { return e->Attribute(name) != nullptr; });
    return found != chain.end() ? attributeOf(**found, name) : "";
  };
  const Ramp ramp = readRamp(chain, attribute("spreadMethod"), cascade, document);
  if (ramp.offsets.empty()) return nullptr;
  const Location where = document.locate(gradient);
  const bool isRelative = attribute("gradientUnits") != "userSpaceOnUse";
  const Vec2 whole = isRelative ? Vec2{1, 1} : placement.viewport;
  const Affine2 toUser = isRelative ? Affine2::onto(placement.bounds) : Affine2{};
  const Affine2 toGradient = placement.map.after(toUser)
                                 .after(parseSvgTransform(attribute("gradientTransform"), where))
                                 .inverse();
  const auto lengthOf = [&](const char* name, double fallback, double of) {
    return attribute(name).empty() ? fallback : parseSvgLength(attribute(name), of, where);
  };
  const auto pointOf = [&](const char* x, const char* y, Vec2 fallback) {
    return Vec2{lengthOf(x, fallback.x, whole.x), lengthOf(y, fallback.y, whole.y)};
  };
  // A gradient without extent has the colour of its last stop.
  const auto inkFor = [&](const auto& placeOf) -> SvgInk {
    return [=](Vec2 p) {
      const double place = placeOf(toGradient.ofPoint(p));
      return std::isfinite(place) ? ramp.at(place) : srgbToLinear(ramp.encoded.back());
    };
  };
  if (tagOf(gradient) == "linearGradient") {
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

SvgInk readInk(const std::string& property, const SvgElement& element, const SvgStyle& style,
               const SvgPlacement& placement, const SvgCascade& cascade, SvgDocument& document) {
  std::string_view text = style[property];
  const double opacity = style.opacity(property + "-opacity");
  if (opacity == 0 || (text.empty() && property == "stroke")) return nullptr;
  SvgInk ink;
  double alpha = 1;
  if (text.starts_with("url(")) {
    const SvgElement* server = document.find(text);
    const std::string_view fallback = trim(text.substr(text.find(')') + 1)),
                           tag = server != nullptr ? tagOf(*server) : "";
    if (tag == "linearGradient" || tag == "radialGradient") {
      ink = readGradient(*server, placement, cascade, document);
      text = "none";
    } else {
      const bool hasFallback = !fallback.empty() && fallback != text;
      if (server != nullptr || !hasFallback) {
        document.warn(element, server == nullptr
                                   ? "this file has no " + inQuotes(text) + ", so it paints nothing"
                                   : "a <" + std::string(tag) + "> cannot be a shape's data, so " +
                                         (hasFallback ? "its fallback colour" : "grey") +
                                         " takes its place");
      }
      text = hasFallback ? fallback : server != nullptr ? "grey" : "none";
    }
  }
  if (lowerCase(text) != "none") {
    const CssColor plain = readColor(text, style, document.locate(element));
    alpha = plain.alpha;
    if (alpha > 0) ink = [color = plain.color](Vec2) { return color; };
  }
  if (ink && opacity * alpha < 1) document.warn(element, kOpaqueWarning);
  return ink;
}

}  // namespace cevian
