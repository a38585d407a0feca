#include <algorithm>
#include <cctype>
#include <cmath>
#include <span>

#include "renderer/io/curves/svg_style.h"
#include "renderer/io/words.h"

namespace cevian {
namespace {

using ElementTest = std::function<bool(const SvgElement&)>;

std::string takeName(std::string_view& text) {
  std::string name;
  for (; !text.empty(); text.remove_prefix(1)) {
    const auto c = static_cast<unsigned char>(text[0]);
    if (c == '\\' && text.size() > 1) {
      text.remove_prefix(1);
    } else if (std::isalnum(c) == 0 && c != '-' && c != '_' && c < 128) {
      break;
    }
    name += text[0];
  }
  return name;
}

/// Takes the text after an opening bracket, up to `close`.
std::optional<std::string_view> takeBracket(std::string_view& text, char close) {
  const size_t end = text.find(close);
  if (end == text.npos) return std::nullopt;
  const std::string_view inner = trim(text.substr(1, end - 1));
  text.remove_prefix(end + 1);
  return inner;
}

bool hasWord(std::string_view list, std::string_view word) {
  std::vector<std::string_view> words;
  splitAtBlanks(list, words);
  return std::ranges::count(words, word) > 0;
}

ElementTest attributeTest(std::string_view text) {
  const std::string name = takeName(text);
  text = trim(text);
  const char how = text.empty() ? '\0' : text[0];
  text = trim(text.substr(text.find('=') + 1));
  const std::string wanted(text.size() > 1 && (text[0] == '"' || text[0] == '\'')
                               ? text.substr(1, text.size() - 2)
                               : text);
  return [=](const SvgElement& element) {
    const std::string_view value = element[name];
    return element.find(name) &&
           (how == '\0' || value == wanted || (how == '~' && hasWord(value, wanted)) ||
            (how == '^' && value.starts_with(wanted)) || (how == '$' && value.ends_with(wanted)) ||
            (how == '*' && value.find(wanted) != value.npos) ||
            (how == '|' && value.starts_with(wanted + "-")));
  };
}

/// Whether an element's place among its siblings, counted from 1, has the form "an+b".
std::optional<ElementTest> placeTest(std::string form, bool isFromEnd, bool isOfType) {
  std::erase(form, ' ');
  form = form == "odd" ? "2n+1" : form == "even" ? "2n" : form;
  const size_t n = form.find('n');
  const std::string before = n == form.npos ? "0" : form.substr(0, n), after = form.substr(n + 1);
  const std::optional<double> step = parseNumber(before.empty() || before == "-" || before == "+"
                                                     ? before + "1"
                                                     : before),
                              first = parseNumber(after.empty() ? "0" : after);
  if (!step || !first) return std::nullopt;
  return [=, step = *step, first = *first](const SvgElement& element) {
    const size_t count = element.parent != nullptr ? element.parent->children.size() : 1,
                 begin = isFromEnd ? element.place + 1 : 0, end = isFromEnd ? count : element.place;
    double past = double(end - begin + 1) - first;
    for (size_t i = begin; isOfType && i < end; ++i)
      past -= element.parent->children[i]->tag != element.tag ? 1 : 0;
    return past == 0 || (past * step > 0 && std::fmod(past, step) == 0);
  };
}

std::optional<ElementTest> takePseudoClass(std::string_view& text,
                                           std::array<int, 3>& specificity) {
  const std::string name = lowerCase(takeName(text));
  const std::string_view argument =
      text.starts_with('(') ? takeBracket(text, ')').value_or("") : "";
  if (name == "not") {
    const std::optional<CssSelector> inner = CssSelector::parse(argument);
    if (!inner) return std::nullopt;
    for (int i = 0; i < 3; ++i) specificity[i] += inner->specificity[i];
    return [inner = *inner](const SvgElement& element) { return !inner.matches(element); };
  }
  ++specificity[1];
  if (name == "root") return [](const SvgElement& element) { return element.parent == nullptr; };
  // Nobody points at a drawing that is only read.
  if (name == "hover" || name == "active" || name == "focus" || name == "visited")
    return [](const SvgElement&) { return false; };
  const bool isOfType = name.ends_with("-of-type");
  if ((!isOfType && !name.ends_with("-child")) || name.starts_with("only")) return std::nullopt;
  return placeTest(name.starts_with("nth") ? lowerCase(argument) : "1",
                   name.find("last") != name.npos, isOfType);
}

/// Takes one simple selector from the front of the text.
std::optional<ElementTest> takeTest(std::string_view& text, std::array<int, 3>& specificity,
                                    std::vector<std::string>& keys) {
  const char kind = text[0];
  if (kind == '[') {
    ++specificity[1];
    const std::optional<std::string_view> inner = takeBracket(text, ']');
    return inner ? std::optional(attributeTest(*inner)) : std::nullopt;
  }
  if (std::string_view("*.#:").find(kind) != text.npos) text.remove_prefix(1);
  if (kind == '*') return [](const SvgElement&) { return true; };
  if (kind == ':') return takePseudoClass(text, specificity);
  const std::string name = takeName(text);
  if (name.empty()) return std::nullopt;
  if (kind == '#' || kind == '.') keys.push_back(kind + name);
  ++specificity[kind == '#' ? 0 : kind == '.' ? 1 : 2];
  return [=](const SvgElement& element) {
    return kind == '#'   ? element["id"] == name
           : kind == '.' ? hasWord(element["class"], name)
                         : element.tag == name;
  };
}

const SvgElement* elderOf(const SvgElement& element) {
  return element.place > 0 ? element.parent->children[element.place - 1] : nullptr;
}

/// A failure also says how far it rules other elements out, which keeps the search linear.
enum class CssMatch { kYes, kNo, kNoSibling, kNoAncestor };

CssMatch matchOf(std::span<const CssSelector::Part> parts, const SvgElement& element) {
  if (!std::ranges::all_of(parts.back().tests, [&](const auto& test) { return test(element); }))
    return CssMatch::kNo;
  if (parts.size() == 1) return CssMatch::kYes;
  const char how = parts.back().combinator;
  const bool isUpwards = how == ' ' || how == '>';
  for (const SvgElement* other = &element;
       (other = isUpwards ? other->parent : elderOf(*other)) != nullptr;) {
    const CssMatch match = matchOf(parts.first(parts.size() - 1), *other);
    if (match == CssMatch::kYes || match == CssMatch::kNoAncestor) return match;
    if (how == '>' || how == '+' || (how == '~' && match == CssMatch::kNoSibling))
      return how == '>' ? CssMatch::kNoSibling : match;
  }
  return isUpwards ? CssMatch::kNoAncestor : CssMatch::kNoSibling;
}

}  // namespace

std::optional<CssSelector> CssSelector::parse(std::string_view text) {
  CssSelector selector;
  size_t earlierKeys = 0;
  for (text = trim(text); !text.empty();) {
    const size_t next = text.find_first_not_of(" \t>+~");
    if (next == text.npos) return std::nullopt;
    const std::string_view sign = trim(text.substr(0, next));
    if (next > 0 || selector.parts.empty()) {
      selector.parts.push_back({sign.empty() ? ' ' : sign[0], {}});
      // The keys of a sibling are not found on the way up from an element.
      if (sign == "+" || sign == "~") selector.keys.resize(earlierKeys);
      earlierKeys = selector.keys.size();
    }
    text.remove_prefix(next);
    std::optional<ElementTest> test = takeTest(text, selector.specificity, selector.keys);
    if (!test) return std::nullopt;
    selector.parts.back().tests.push_back(std::move(*test));
  }
  return selector.parts.empty() ? std::nullopt : std::optional(selector);
}

bool CssSelector::matches(const SvgElement& element) const {
  return matchOf(parts, element) == CssMatch::kYes;
}

}  // namespace cevian
