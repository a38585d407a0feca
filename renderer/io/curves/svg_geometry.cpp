#include "renderer/io/curves/svg_shape.h"

#include <fmt/format.h>

#include <numbers>

#include "renderer/io/words.h"

namespace cevian {
namespace {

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

Box2 viewBoxOf(const SvgElement& element, SvgDocument& document) {
  try {
    NumberScanner in(element["viewBox"], "", {});
    if (in.peek() == 0) return {};
    const Vec2 low = in.point();
    return {low, low + in.point(), false};
  } catch (const InputError&) {
    document.passOver(element, "viewBox", element["viewBox"]);
    return {};
  }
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

bool isSvgShape(const SvgElement& element) {
  constexpr std::string_view kShapes[] = {"path", "rect",    "circle",  "ellipse",
                                          "line", "polygon", "polyline"};
  return std::ranges::count(kShapes, element.tag) > 0;
}

std::vector<Subpath> subpathsOf(const SvgElement& shape, const SvgContext& context,
                                SvgDocument& document) {
  const SvgStyle& style = context.style;
  const auto pair = [&](const char* x, const char* y) {
    return Vec2{style.length(x, context.viewport.x).value_or(0),
                style.length(y, context.viewport.y).value_or(0)};
  };
  const auto radii = [&] {
    return pair(style.length("rx", 0) ? "rx" : "ry", style.length("ry", 0) ? "ry" : "rx");
  };
  const auto closed = [](Vec2 size, Path path) {
    std::vector<Subpath> subpaths;
    if (size.x > 0 && size.y > 0) subpaths.push_back({std::move(path)});
    return subpaths;
  };
  if (shape.tag == "rect") {
    const Vec2 size = pair("width", "height");
    return closed(size, rectanglePath(pair("x", "y"), size, radii()));
  }
  if (shape.tag == "circle" || shape.tag == "ellipse") {
    const double radius = style.length("r", context.viewportSize()).value_or(0);
    const Vec2 size = shape.tag == "circle" ? Vec2{radius, radius} : radii();
    return closed(size, ellipsePath(pair("cx", "cy"), size));
  }
  std::string data(trim(shape[shape.tag == "path" ? "d" : "points"]));
  if (shape.tag == "path" && !style["d"].empty()) {
    data = style["d"].substr(style["d"].find('(') + 1);
    std::erase_if(data, [](char c) { return c == '"' || c == '\'' || c == ')'; });
  }
  if (shape.tag == "line") {
    const Vec2 from = pair("x1", "y1"), to = pair("x2", "y2");
    data = fmt::format("{} {} {} {}", from.x, from.y, to.x, to.y);
  }
  if (data.empty() || data == "none") return {};
  const bool hasCaps = style.is("stroke-linecap", "round") || style.is("stroke-linecap", "square");
  std::vector<Subpath> subpaths = parsePathData(
      shape.tag == "path" ? data : "M" + data, {},
      [&](const std::string& fault) {
        document.warn(shape, fault + ", so the path ends there", "path");
      },
      hasCaps);
  if (shape.tag != "polygon") return subpaths;
  for (Subpath& subpath : subpaths) subpath = {std::move(subpath.path)};
  return subpaths;
}

}  // namespace cevian
