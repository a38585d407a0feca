#include "renderer/io/curves/svg_document.h"

#include <fmt/format.h>

#include <map>
#include <numbers>

#include "renderer/io/words.h"

namespace cevian {
namespace {

std::optional<Affine2> transformStep(const std::string& name, const std::vector<double>& n) {
  const auto slope = [&] { return std::tan(n[0] * std::numbers::pi / 180); };
  const bool isPair = n.size() == 2, isSingle = n.size() == 1;
  if (name == "matrix" && n.size() == 6) return Affine2{{n[0], n[1]}, {n[2], n[3]}, {n[4], n[5]}};
  if (name == "translate" && (isSingle || isPair))
    return Affine2{.origin = {n[0], isPair ? n[1] : 0}};
  if (name == "scale" && (isSingle || isPair)) return Affine2{{n[0], 0}, {0, n.back()}};
  if (name == "translateX" && isSingle) return Affine2{.origin = {n[0], 0}};
  if (name == "translateY" && isSingle) return Affine2{.origin = {0, n[0]}};
  if (name == "skewX" && isSingle) return Affine2{.y = {slope(), 1}};
  if (name == "skewY" && isSingle) return Affine2{.x = {1, slope()}};
  if (name != "rotate" || (!isSingle && n.size() != 3)) return std::nullopt;
  Affine2 turn = Affine2::rotation(n[0]);
  if (!isSingle) turn.origin = Vec2{n[1], n[2]} - turn.ofVector({n[1], n[2]});
  return turn;
}

Path rectanglePath(Vec2 low, Vec2 size, Vec2 radii) {
  const Vec2 high = low + size;
  radii = min(radii, size / 2);
  if (!(radii.x > 0 && radii.y > 0)) {
    return polygonPath(std::array{low, Vec2{high.x, low.y}, high, Vec2{low.x, high.y}});
  }
  const Vec2 a = low + radii, b = high - radii;
  const std::array<Vec2, 4> centers = {Vec2{b.x, a.y}, b, {a.x, b.y}, a};
  const auto corner = [&](int i) {
    constexpr double kQuarter = std::numbers::pi / 2;
    return PathSegment::arc({{radii.x, 0}, {0, radii.y}, centers[i % 4]}, (i - 1) * kQuarter,
                            kQuarter);
  };
  Path path;
  for (int i = 0; i < 4; ++i) {
    if (centers[i] != centers[(i + 3) % 4]) {
      path.push_back(PathSegment::line(corner(i + 3).position(1), corner(i).position(0)));
    }
    path.push_back(corner(i));
  }
  return path;
}

}  // namespace

double parseSvgLength(std::string_view text, double whole, const Location& where) {
  static const std::map<std::string_view, double> units = {
      {"", 1},           {"px", 1},  {"pt", 96.0 / 72}, {"pc", 16}, {"mm", 96 / 25.4},
      {"cm", 96 / 2.54}, {"in", 96}, {"em", 16},        {"ex", 8}};
  text = trim(text);
  if (text.empty() || text == "auto") return 0;
  const size_t end = text.find_last_of("0123456789.") + 1;
  const std::optional<double> number = parseNumber(text.substr(0, end));
  if (number && text.substr(end) == "%") return *number / 100 * whole;
  const auto unit = units.find(text.substr(end));
  if (!number || unit == units.end()) throw InputError(where, inQuotes(text) + " is not a length");
  return *number * unit->second;
}

Affine2 parseSvgTransform(std::string_view text, const Location& where) {
  Affine2 whole;
  if (trim(text) == "none") return whole;
  for (NumberScanner in(text, "the transform", where); in.peek() != 0;) {
    std::string name;
    while (in.peek() >= 'A' && in.peek() <= 'z') name += in.take();
    if (in.peek() != '(') in.failExpecting("(");
    in.take();
    std::vector<double> numbers;
    while (in.peek() != ')') {
      numbers.push_back(in.number());
      // In a style, numbers have units.
      std::string unit;
      while (in.peek() >= 'a' && in.peek() <= 'z') unit += in.take();
      if (!unit.empty() && unit != "deg" && unit != "px") in.failExpecting("a number in px or deg");
    }
    in.take();
    const std::optional<Affine2> step = transformStep(name, numbers);
    if (!step) {
      throw InputError(where, fmt::format("there is no transform {} with {} numbers",
                                          inQuotes(name), numbers.size()));
    }
    whole = whole.after(*step);
  }
  return whole;
}

Box2 parseViewBox(std::string_view text, const Location& where) {
  NumberScanner in(text, "the viewBox", where);
  if (in.peek() == 0) return {};
  const Vec2 low = in.point();
  return {low, low + in.point(), false};
}

Affine2 viewBoxTransform(const Box2& viewBox, Vec2 size, std::string_view aspect) {
  const auto says = [&](std::string_view word) { return aspect.find(word) != aspect.npos; };
  Vec2 scale = {size.x / viewBox.size().x, size.y / viewBox.size().y};
  if (!says("none"))
    scale = Vec2{1, 1} * (says("slice") ? std::max(scale.x, scale.y) : std::min(scale.x, scale.y));
  const auto shareOf = [&](const char* least, const char* most) {
    return says(least) ? 0 : says(most) ? 1 : 0.5;
  };
  const Vec2 share = {shareOf("xMin", "xMax"), shareOf("YMin", "YMax")};
  return {{scale.x, 0},
          {0, scale.y},
          {share.x * (size.x - viewBox.size().x * scale.x) - viewBox.low.x * scale.x,
           share.y * (size.y - viewBox.size().y * scale.y) - viewBox.low.y * scale.y}};
}

std::optional<std::vector<Subpath>> svgOutlines(const SvgElement& element, Vec2 viewport,
                                                const Location& where) {
  using Outlines = std::vector<Subpath>;
  const std::string_view tag = tagOf(element);
  const auto attribute = [&](const char* name) { return attributeOf(element, name); };
  const auto pair = [&](const char* x, const char* y) {
    return Vec2{parseSvgLength(attribute(x), viewport.x, where),
                parseSvgLength(attribute(y), viewport.y, where)};
  };
  const auto radii = [&] {
    return pair(attribute("rx").empty() ? "ry" : "rx", attribute("ry").empty() ? "rx" : "ry");
  };
  const auto closed = [](Vec2 size, Path path) {
    Outlines outlines;
    if (size.x > 0 && size.y > 0) outlines.push_back({std::move(path)});
    return outlines;
  };
  if (tag == "path")
    return trim(attribute("d")).empty() || trim(attribute("d")) == "none"
               ? Outlines{}
               : parsePathData(attribute("d"), where);
  if (tag == "polygon" || tag == "polyline") {
    if (trim(attribute("points")).empty()) return Outlines{};
    return parsePathData(fmt::format("M{}{}", attribute("points"), tag == "polygon" ? "Z" : ""),
                         where);
  }
  if (tag == "rect") {
    const Vec2 size = pair("width", "height");
    return closed(size, rectanglePath(pair("x", "y"), size, radii()));
  }
  if (tag != "circle" && tag != "ellipse") return std::nullopt;
  const double radius =
      parseSvgLength(attribute("r"), length(viewport) / std::numbers::sqrt2, where);
  const Vec2 size = tag == "circle" ? Vec2{radius, radius} : radii();
  return closed(size, ellipsePath(pair("cx", "cy"), size));
}

}  // namespace cevian
