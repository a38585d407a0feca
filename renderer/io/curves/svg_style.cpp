#include "renderer/io/curves/svg_style.h"

#include <algorithm>
#include <set>

#include "renderer/io/words.h"

namespace cevian {
namespace {

/// The properties that we read: those that a child inherits, and the others.
const std::set<std::string_view> kInheritedProperties = {
    "clip-rule",      "color",        "fill",       "fill-opacity", "fill-rule",
    "marker",         "marker-end",   "marker-mid", "marker-start", "stroke",
    "stroke-opacity", "stroke-width", "visibility"};
const std::set<std::string_view> kOwnProperties = {
    "clip-path", "display",    "filter",       "mask",      "mix-blend-mode",  "opacity",
    "overflow",  "stop-color", "stop-opacity", "transform", "transform-origin"};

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

/// Returns the place of the brace that closes the one at `open`, or the end.
size_t closingBrace(std::string_view text, size_t open) {
  for (int depth = 0; open < text.size(); ++open) {
    depth += text[open] == '{' ? 1 : text[open] == '}' ? -1 : 0;
    if (depth == 0) break;
  }
  return open;
}

}  // namespace

std::optional<double> parseShare(std::string_view text) {
  text = trim(text);
  if (!text.ends_with('%')) return parseNumber(text);
  const std::optional<double> percent = parseNumber(text.substr(0, text.size() - 1));
  return percent ? std::optional(*percent / 100) : std::nullopt;
}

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

SvgCascade::SvgCascade(SvgDocument& document) {
  for (const SvgElement* element : document.styleSheets()) {
    std::string sheet;
    for (const auto* child = element->FirstChild(); child != nullptr;
         child = child->NextSibling()) {
      if (child->ToText() != nullptr) sheet += child->Value();
    }
    addRules(withoutComments(sheet), *element, document);
  }
  std::ranges::stable_sort(rules_, {}, [](const Rule& rule) { return rule.selector.specificity; });
}

void SvgCascade::addRules(std::string sheet, const SvgElement& owner, SvgDocument& document) {
  for (size_t at = 0, open; (open = sheet.find_first_of("{};", at)) != sheet.npos;) {
    const std::string_view head = trim(std::string_view(sheet).substr(at, open - at));
    const std::string query = lowerCase(head);
    // The rules for a screen count as if they stood by themselves.
    const bool isEntered = query == "@media screen" || query == "@media all";
    const size_t close = sheet[open] == '{' && !isEntered ? closingBrace(sheet, open) : open;
    at = close + 1;
    if (head.starts_with("@import") || head.starts_with("@keyframes") ||
        (head.starts_with("@media") && !isEntered))
      document.warn(owner, "the style rule " + inQuotes(head) + " is ignored");
    if (close == open || head.starts_with('@')) continue;
    for (const std::string_view text : split(head, ',')) {
      if (std::optional<CssSelector> selector = CssSelector::parse(text)) {
        rules_.push_back({std::move(*selector), sheet.substr(open + 1, close - open - 1)});
      } else {
        document.warn(
            owner, "the selector " + inQuotes(text) + " is not understood, so its rule is ignored");
      }
    }
  }
}

SvgStyle SvgCascade::styleOf(const SvgElement& element, const SvgStyle& parent) const {
  SvgStyle style;
  for (const auto& [name, value] : parent.values_) {
    if (name.starts_with("--") || kInheritedProperties.contains(name))
      style.values_.emplace(name, value);
  }
  const auto set = [&](std::string_view given, std::string_view value) {
    const std::string name = given.starts_with("--") ? std::string(given) : lowerCase(given),
                      keyword = lowerCase(value);
    const bool isInherited = kInheritedProperties.contains(name);
    if (value.empty() || !(isInherited || name.starts_with("--") || kOwnProperties.contains(name)))
      return;
    const bool inherits = keyword == "inherit" || (name == "color" && keyword == "currentcolor") ||
                          (keyword == "unset" && isInherited);
    style.values_[name] = inherits                                     ? parent[name]
                          : keyword == "initial" || keyword == "unset" ? ""
                                                                       : value;
  };
  for (const auto* attribute = element.FirstAttribute(); attribute != nullptr;
       attribute = attribute->Next())
    set(attribute->Name(), trim(attribute->Value()));

  std::vector<std::string_view> blocks;
  for (const Rule& rule : rules_) {
    if (rule.selector.matches(element)) blocks.emplace_back(rule.declarations);
  }
  const std::string own = withoutComments(attributeOf(element, "style"));
  blocks.emplace_back(own);
  for (const bool isImportant : {false, true}) {
    for (const std::string_view block : blocks) {
      for (const std::string_view declaration : split(block, ';')) {
        const size_t colon = declaration.find(':'), mark = declaration.find('!', colon);
        if (colon != declaration.npos && (mark != declaration.npos) == isImportant)
          set(trim(declaration.substr(0, colon)),
              trim(declaration.substr(colon + 1, mark - colon - 1)));
      }
    }
  }
  for (auto& [name, value] : style.values_) {
    if (!value.starts_with("var(") || !value.ends_with(')')) continue;
    const std::string inner = value.substr(4, value.size() - 5);
    const size_t comma = std::min(inner.find(','), inner.size());
    const std::string found(style[trim(std::string_view(inner).substr(0, comma))]);
    value =
        found.empty()
            ? std::string(trim(std::string_view(inner).substr(std::min(comma + 1, inner.size()))))
            : found;
  }
  return style;
}

SvgStyle SvgCascade::styleInPlace(const SvgElement& element) const {
  const SvgElement* parent = parentOf(element);
  return styleOf(element, parent != nullptr ? styleInPlace(*parent) : SvgStyle());
}

}  // namespace cevian
