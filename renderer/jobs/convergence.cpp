#include "renderer/jobs/convergence.h"

#include <fmt/format.h>

#include "interp/math/box.h"

namespace cevian {
namespace {

std::string figuresOf(const Convergence::Step& step) {
  return fmt::format(R"("vertices": {}, "error_estimate": {}, "seconds": {:.6f})", step.vertices,
                     step.errorEstimate, step.seconds);
}

std::string line(Vec2 from, Vec2 to, std::string_view style) {
  return fmt::format("<path d='M{:.1f} {:.1f}L{:.1f} {:.1f}' {}/>\n", from.x, from.y, to.x, to.y,
                     style);
}

std::string label(Vec2 place, std::string_view anchor, std::string_view text) {
  return fmt::format("<text x='{:.1f}' y='{:.1f}' text-anchor='{}'>{}</text>\n", place.x, place.y,
                     anchor, text);
}

}  // namespace

std::string Convergence::json() const {
  std::string rows;
  for (const Step& step : steps)
    rows += fmt::format("{}\n    {{{}}}", rows.empty() ? "" : ",", figuresOf(step));
  return fmt::format(
      "{{\n  \"tolerance\": {}, \"converged\": {}, \"points\": {},\n  {},\n  \"steps\": [{}\n  "
      "]\n}}\n",
      tolerance, hasConverged(), points, figuresOf(steps.back()), rows);
}

std::string Convergence::svgPlot() const {
  const auto logarithms = [](size_t vertices, double error) {
    return Vec2{std::log10(double(vertices)), std::log10(std::max(error, 1e-16))};
  };
  const Vec2 goal = logarithms(steps[0].vertices, tolerance);
  Box2 box;
  box.extend(goal);
  for (const Step& step : steps) box.extend(logarithms(step.vertices, step.errorEstimate));
  const int left = int(std::floor(box.low.x)), right = int(std::floor(box.high.x)) + 1;
  const int bottom = int(std::floor(box.low.y - 0.01)), top = int(std::floor(box.high.y)) + 1;
  const auto place = [&](double x, double y) {
    return Vec2{70 + 530 * (x - left) / (right - left), 370 - 330 * (y - bottom) / (top - bottom)};
  };

  std::string svg =
      "<svg xmlns='http://www.w3.org/2000/svg' width='640' height='420' font-family='sans-serif' "
      "font-size='13'>\n<rect width='640' height='420' fill='white'/>\n";
  for (int x = left; x <= right; ++x) {
    svg += line(place(x, bottom), place(x, top), "stroke='#ddd'");
    svg += label(place(x, bottom) + Vec2{0, 18}, "middle", fmt::format("{:.0f}", std::pow(10, x)));
  }
  for (int y = bottom; y <= top; ++y) {
    svg += line(place(left, y), place(right, y), "stroke='#ddd'");
    svg += label(place(left, y) + Vec2{-8, 4}, "end", fmt::format("1e{}", y));
  }
  svg += line(place(left, goal.y), place(right, goal.y), "stroke='#c33' stroke-dasharray='6 4'");
  svg += label(place(left, goal.y) + Vec2{6, -6}, "start", "tolerance");
  svg += label({335, 410}, "middle", "Vertices");
  svg += label({70, 24}, "start", "Estimated error, as a share of the data's range");
  Vec2 previous;
  for (const Step& step : steps) {
    const Vec2 value = logarithms(step.vertices, step.errorEstimate), dot = place(value.x, value.y);
    if (&step != steps.data()) svg += line(previous, dot, "stroke='#26a' stroke-width='2'");
    svg += fmt::format("<circle cx='{:.1f}' cy='{:.1f}' r='3.5' fill='#26a'/>\n", dot.x, dot.y);
    previous = dot;
  }
  return svg + "</svg>\n";
}

}  // namespace cevian
