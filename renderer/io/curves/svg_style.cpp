#include "renderer/io/curves/svg_style.h"

#include <algorithm>

#include "renderer/io/curves/svg_shape.h"
#include "renderer/io/words.h"

namespace cevian {
namespace {

/// Variables may repeat each other without end. One value may use so many, and grow so long.
constexpr size_t kMostVariables = 64, kLongestSubstitution = 4096;

bool isCssColor(std::string_view text) {
  return lowerCase(text) == "currentcolor" || parseCssColor(text);
}

bool isLink(std::string_view text) {
  return text.starts_with("url(");
}

bool isPaint(std::string_view text) {
  if (!isLink(text)) return isCssColor(text);
  const std::string_view fallback = trim(text.substr(text.find(')') + 1));
  return fallback.empty() || fallback == "none" || isCssColor(fallback);
}

bool isShare(std::string_view text) {
  return parseShare(text).has_value();
}

bool isLength(std::string_view text) {
  return parseSvgLength(text, 1, 1).has_value();
}

bool isSize(std::string_view text) {
  return parseSvgLength(text, 1, 1).value_or(-1) >= 0;
}

bool isAnything(std::string_view /*text*/) {
  return true;
}

struct CssProperty {
  enum class Scope { kInherited, kOwn, kOfShapes };

  bool accepts(std::string_view value) const {
    return std::ranges::count(keywords, lowerCase(value)) > 0 || (test != nullptr && test(value));
  }

  Scope scope;
  bool (*test)(std::string_view);
  std::vector<std::string_view> keywords = {};
};

/// Returns null for a property that we do not read.
const CssProperty* findProperty(std::string_view name) {
  using enum CssProperty::Scope;
  static const auto properties = [] {
    std::map<std::string_view, CssProperty> all;
    const auto add = [&](std::string_view names, const CssProperty& property) {
      for (const std::string_view own : splitCss(names, " ")) all.emplace(own, property);
    };
    add("fill stroke", {kInherited, isPaint, {"none"}});
    add("color", {kInherited, isCssColor});
    add("fill-opacity stroke-opacity", {kInherited, isShare});
    add("fill-rule clip-rule", {kInherited, nullptr, {"nonzero", "evenodd"}});
    add("stroke-width", {kInherited, isSize});
    add("stroke-linecap", {kInherited, nullptr, {"butt", "round", "square"}});
    add("stroke-linejoin", {kInherited, nullptr, {"miter", "round", "bevel"}});
    add("stroke-miterlimit",
        {kInherited, [](std::string_view text) { return parseShare(text).value_or(0) >= 1; }});
    add("stroke-dasharray",
        {kInherited,
         [](std::string_view text) { return std::ranges::all_of(splitCss(text, " \t,"), isSize); },
         {"none"}});
    add("stroke-dashoffset", {kInherited, isLength});
    add("marker marker-start marker-mid marker-end", {kInherited, isLink, {"none"}});
    add("paint-order", {kInherited, isAnything});
    add("visibility", {kInherited, nullptr, {"visible", "hidden", "collapse"}});
    add("clip-path mask", {kOwn, isLink, {"none"}});
    add("mask-type", {kOwn, nullptr, {"alpha", "luminance"}});
    add("opacity stop-opacity", {kOwn, isShare});
    add("stop-color", {kOwn, isCssColor});
    add("overflow", {kOwn, nullptr, {"visible", "auto", "hidden", "scroll", "clip"}});
    add("transform",
        {kOwn, [](std::string_view text) { return parseSvgTransform(text).has_value(); }});
    add("display filter font-size mix-blend-mode transform-box transform-origin vector-effect",
        {kOwn, isAnything});
    add("x y cx cy x1 y1 x2 y2", {kOfShapes, isLength});
    add("d",
        {kOfShapes, [](std::string_view text) { return text.starts_with("path("); }, {"none"}});
    add("r rx ry width height", {kOfShapes, isSize, {"auto"}});
    return all;
  }();
  const auto found = properties.find(name);
  return found != properties.end() ? &found->second : nullptr;
}

bool isInherited(std::string_view name) {
  return name.starts_with("--") || findProperty(name)->scope == CssProperty::Scope::kInherited;
}

/// Returns the place of the bracket that closes the one at `open`, or the end.
size_t closingBracket(std::string_view text, size_t open) {
  const char opener = text[open], closer = opener == '(' ? ')' : '}';
  for (int depth = 0; open < text.size(); ++open) {
    depth += text[open] == opener ? 1 : text[open] == closer ? -1 : 0;
    if (depth == 0) break;
  }
  return open;
}

/// Replaces each var(), or returns an empty text if one has no value.
std::string withVariables(std::string value, const SvgStyle& style) {
  for (size_t count = 0, start; (start = value.find("var(")) != value.npos; ++count) {
    const size_t end = closingBracket(value, start + 3);
    const std::string inner = value.substr(start + 4, end - start - 4);
    const size_t comma = std::min(inner.find(','), inner.size());
    std::string_view found = style[trim(std::string_view(inner).substr(0, comma))];
    if (found.empty() && comma < inner.size())
      found = trim(std::string_view(inner).substr(comma + 1));
    if (found.empty() || count == kMostVariables || value.size() > kLongestSubstitution) return "";
    value.replace(start, end + 1 - start, found);
  }
  return value;
}

std::string withoutComments(std::string_view text) {
  std::string plain;
  for (size_t start; (start = text.find("/*")) != text.npos;) {
    plain += text.substr(0, start);
    text.remove_prefix(std::min(text.find("*/", start + 2), text.size() - 2) + 2);
  }
  plain += text;
  std::ranges::replace(plain, '\n', ' ');
  return plain;
}

}  // namespace

std::string_view SvgStyle::operator[](std::string_view name) const {
  const auto found = values_.find(name);
  return found != values_.end() ? std::string_view(found->second) : "";
}

bool SvgStyle::is(std::string_view name, std::string_view keyword) const {
  return lowerCase((*this)[name]) == keyword;
}

double SvgStyle::opacity(std::string_view name) const {
  return std::clamp(parseShare((*this)[name]).value_or(1), 0.0, 1.0);
}

std::optional<double> SvgStyle::length(std::string_view name, double whole) const {
  return parseSvgLength((*this)[name], whole, fontSize_);
}

SvgCascade::SvgCascade(SvgDocument& document) : document_(document) {
  for (const SvgElement& element : document.elements()) {
    if (element.tag == "style")
      addRules(sheets_.emplace_back(withoutComments(element.text)), element);
  }
  std::ranges::stable_sort(rules_, {}, [](const Rule& rule) { return rule.selector.specificity; });
  for (uint32_t i = 0; i < rules_.size(); ++i) {
    // The key with the fewest rules so far keeps a class that all selectors share from getting all.
    const std::vector<std::string>& keys = rules_[i].selector.keys;
    const auto rulesOf = [&](const std::string& key) { return rulesByKey_[key].size(); };
    rulesByKey_[keys.empty() ? "" : std::ranges::min(keys, {}, rulesOf)].push_back(i);
  }
}

void SvgCascade::addRules(std::string_view sheet, const SvgElement& owner) {
  for (size_t at = 0, open; (open = sheet.find_first_of("{};", at)) != sheet.npos;) {
    const std::string_view head = trim(sheet.substr(at, open - at));
    std::string query = lowerCase(head);
    std::erase(query, ' ');
    // The rules for a screen with a light page count as if they stood by themselves.
    const bool isEntered = query == "@mediascreen" || query == "@mediaall" ||
                           query == "@media(prefers-color-scheme:light)";
    const size_t close = sheet[open] == '{' && !isEntered ? closingBracket(sheet, open) : open;
    at = close + 1;
    if (head.starts_with('@') && !isEntered && query != "@font-face" &&
        !head.starts_with("@charset"))
      document_.warn(owner, "the style rule " + inQuotes(head) + " is ignored");
    if (close == open || head.starts_with('@')) continue;
    for (const std::string_view text : splitCss(head, ",")) {
      if (std::optional<CssSelector> selector = CssSelector::parse(text)) {
        rules_.push_back({std::move(*selector), sheet.substr(open + 1, close - open - 1)});
      } else {
        document_.warn(
            owner, "the selector " + inQuotes(text) + " is not understood, so its rule is ignored");
      }
    }
  }
}

std::vector<std::string_view> SvgCascade::blocksFor(const SvgElement& element) const {
  std::vector<uint32_t> found;
  const auto tryRules = [&](const std::string& key) {
    const auto listed = rulesByKey_.find(key);
    if (listed == rulesByKey_.end()) return;
    for (const uint32_t rule : listed->second) {
      if (rules_[rule].selector.matches(element)) found.push_back(rule);
    }
  };
  tryRules("");
  for (const SvgElement* at = &element; at != nullptr && !rules_.empty(); at = at->parent) {
    tryRules(std::string("#").append((*at)["id"]));
    for (const std::string_view name : splitCss((*at)["class"], " \t"))
      tryRules(std::string(".").append(name));
  }
  std::ranges::sort(found);
  std::vector<std::string_view> blocks(found.size());
  std::ranges::transform(found, blocks.begin(), [&](uint32_t i) { return rules_[i].declarations; });
  return blocks;
}

SvgStyle SvgCascade::styleOf(const SvgElement& element, const SvgStyle& parent) const {
  SvgStyle style;
  for (const auto& [name, value] : parent.values_) {
    if (isInherited(name)) style.values_.emplace(name, value);
  }
  const auto set = [&](std::string_view given, std::string_view value) {
    const bool isVariable = given.starts_with("--");
    const std::string name = isVariable ? std::string(given) : lowerCase(given);
    const CssProperty* property = findProperty(name);
    if (value.empty() || (!isVariable && property == nullptr) ||
        (!isVariable && property->scope == CssProperty::Scope::kOfShapes && !isSvgShape(element)))
      return;
    const std::string keyword = lowerCase(value);
    if (keyword == "inherit" || (name == "color" && keyword == "currentcolor") ||
        (keyword == "unset" && isInherited(name))) {
      value = name == "font-size" ? "" : parent[name];
    } else if (keyword == "initial" || keyword == "unset") {
      value = "";
    } else if (!isVariable && value.find("var(") == value.npos && !property->accepts(value)) {
      return document_.passOver(element, name, value);
    }
    if (name != "marker") return void(style.values_[name] = value);
    for (const char* place : {"marker-start", "marker-mid", "marker-end"})
      style.values_[place] = value;
  };
  for (const auto& [name, value] : element.attributes) {
    // Path data are written differently in a style.
    if (name != "d") set(name, trim(value));
  }

  std::vector<std::string_view> blocks = blocksFor(element);
  const std::string own = withoutComments(element["style"]);
  blocks.emplace_back(own);
  for (const bool isImportant : {false, true}) {
    for (const std::string_view block : blocks) {
      for (const std::string_view declaration : splitCss(block, ";")) {
        const size_t colon = declaration.find(':'), mark = declaration.find('!', colon);
        if (colon != declaration.npos && (mark != declaration.npos) == isImportant)
          set(trim(declaration.substr(0, colon)),
              trim(declaration.substr(colon + 1, mark - colon - 1)));
      }
    }
  }
  // A value that fails only now has already replaced the earlier ones, so the property is unset.
  for (auto& [name, value] : style.values_) {
    if (value.find("var(") == value.npos) continue;
    value = withVariables(value, style);
    if (!name.starts_with("--") && (value.empty() || !findProperty(name)->accepts(value)))
      value = isInherited(name) ? parent[name] : "";
  }
  const std::optional<double> fontSize =
      parseSvgLength(style["font-size"], parent.fontSize_, parent.fontSize_);
  style.fontSize_ = fontSize && *fontSize >= 0 ? *fontSize : parent.fontSize_;
  return style;
}

const SvgStyle& SvgCascade::styleInPlace(const SvgElement& element) const {
  const auto known = stylesInPlace_.find(&element);
  if (known != stylesInPlace_.end()) return known->second;
  SvgStyle style =
      styleOf(element, element.parent != nullptr ? styleInPlace(*element.parent) : SvgStyle());
  return stylesInPlace_[&element] = std::move(style);
}

std::optional<double> SvgCascade::length(const SvgElement& element, std::string_view name,
                                         double whole, const SvgStyle& style) const {
  const std::string_view text = trim(element[name]);
  const std::optional<double> length = parseSvgLength(text, whole, style.fontSize());
  if (!length && !text.empty() && text != "auto") document_.passOver(element, name, text);
  return length;
}

}  // namespace cevian
