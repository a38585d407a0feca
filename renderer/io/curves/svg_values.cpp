#include <map>
#include <numbers>

#include "renderer/io/curves/svg_style.h"
#include "renderer/io/words.h"

namespace cevian {
namespace {

using CssUnits = std::map<std::string_view, double>;

/// Reads a finite number and its unit, and returns their product.
std::optional<double> parseQuantity(std::string_view text, const CssUnits& units) {
  text = trim(text);
  const size_t end = text.find_last_of("0123456789.") + 1;
  const std::optional<double> number = parseNumber(text.substr(0, end));
  const auto unit = units.find(lowerCase(text.substr(end)));
  if (!number || unit == units.end() || !std::isfinite(*number * unit->second)) return std::nullopt;
  return *number * unit->second;
}

std::optional<Affine2> transformStep(const std::string& name, const std::vector<double>& n) {
  const auto slope = [](double degrees) { return std::tan(degrees * std::numbers::pi / 180); };
  if (name == "matrix" && n.size() == 6) return Affine2{{n[0], n[1]}, {n[2], n[3]}, {n[4], n[5]}};
  if (name == "rotate" && (n.size() == 1 || n.size() == 3)) {
    Affine2 turn = Affine2::rotation(n[0]);
    if (n.size() == 3) turn.origin = Vec2{n[1], n[2]} - turn.ofVector({n[1], n[2]});
    return turn;
  }
  // The others come for both axes, and with a last letter for one.
  const bool isX = name.ends_with('x'), isY = name.ends_with('y');
  if (n.empty() || n.size() > (isX || isY ? 1U : 2U)) return std::nullopt;
  const std::string kind = name.substr(0, name.size() - (isX || isY ? 1 : 0));
  const double none = kind == "scale" ? 1 : 0;
  const Vec2 v = isY                                ? Vec2{none, n[0]}
                 : n.size() == 2 || name == "scale" ? Vec2{n[0], n.back()}
                                                    : Vec2{n[0], none};
  if (kind == "translate") return Affine2{.origin = v};
  if (kind == "scale") return Affine2{{v.x, 0}, {0, v.y}};
  if (kind == "skew") return Affine2{{1, slope(v.y)}, {slope(v.x), 1}};
  return std::nullopt;
}

}  // namespace

std::vector<std::string_view> splitCss(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> pieces;
  int depth = 0;
  char quote = 0;
  for (size_t start = 0, at = 0; at <= text.size(); ++at) {
    if (at == text.size() || (depth <= 0 && quote == 0 && separators.find(text[at]) != text.npos)) {
      const std::string_view piece = trim(text.substr(start, at - start));
      if (!piece.empty()) pieces.push_back(piece);
      start = at + 1;
    } else if (const char c = text[at]; quote != 0 || c == '"' || c == '\'') {
      quote = quote == 0 ? c : quote == c ? '\0' : quote;
    } else {
      depth += c == '(' || c == '[' ? 1 : c == ')' || c == ']' ? -1 : 0;
    }
  }
  return pieces;
}

std::optional<double> parseShare(std::string_view text) {
  static const CssUnits units = {{"", 1}, {"%", 1}};
  const std::optional<double> number = parseQuantity(text, units);
  return number && trim(text).ends_with('%') ? *number / 100 : number;
}

std::optional<double> parseAngle(std::string_view text) {
  static const CssUnits units = {
      {"", 1}, {"deg", 1}, {"grad", 0.9}, {"rad", 180 / std::numbers::pi}, {"turn", 360}};
  return parseQuantity(text, units);
}

std::optional<double> parseSvgLength(std::string_view text, double whole, double fontSize) {
  static const CssUnits
      absolute = {{"", 1},           {"px", 1},         {"pt", 96.0 / 72},
                  {"pc", 16},        {"mm", 96 / 25.4}, {"q", 24 / 25.4},
                  {"cm", 96 / 2.54}, {"in", 96},        {"rem", SvgStyle::kUsualFontSize}},
      inFont = {{"em", 1}, {"ex", 0.5}, {"ch", 0.5}};
  if (const std::optional<double> length = parseQuantity(text, absolute)) return length;
  if (const std::optional<double> ems = parseQuantity(text, inFont)) return *ems * fontSize;
  const std::optional<double> share = parseShare(text);
  return share ? std::optional(*share * whole) : std::nullopt;
}

std::optional<Affine2> parseSvgTransform(std::string_view text) {
  Affine2 whole;
  if (trim(text) == "none") return whole;
  try {
    for (NumberScanner in(text, "", {}); in.peek() != 0;) {
      const std::string name = lowerCase(in.word());
      if (in.take() != '(') return std::nullopt;
      std::vector<double> numbers;
      while (in.peek() != ')') {
        // In a style, numbers have units.
        const double number = in.number();
        const std::string one = "1" + in.word();
        const bool isAngle = (name == "rotate" && numbers.empty()) || name.starts_with("skew");
        const std::optional<double> unit =
            isAngle ? parseAngle(one) : parseSvgLength(one, 0, SvgStyle::kUsualFontSize);
        if (!unit) return std::nullopt;
        numbers.push_back(number * *unit);
      }
      in.take();
      const std::optional<Affine2> step = transformStep(name, numbers);
      if (!step) return std::nullopt;
      whole = whole.after(*step);
    }
  } catch (const InputError&) {
    return std::nullopt;
  }
  return whole;
}

}  // namespace cevian
