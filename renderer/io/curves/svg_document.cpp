#include "renderer/io/curves/svg_document.h"

#include <fmt/format.h>

#include <algorithm>

#include "renderer/io/limits.h"
#include "renderer/io/words.h"

namespace cevian {
namespace {

/// Entities may add so many bytes, which stops those that repeat each other without end.
constexpr size_t kMostEntityBytes = 1 << 26;

/// Replaces the entities that a DOCTYPE declares, as Illustrator's do, since the parser knows none.
/// All lines keep their numbers.
class EntityReplacer {
 public:
  explicit EntityReplacer(const InputFile& file) : file_(file) {}

  std::string run(std::string text) {
    const size_t start = text.find("<!DOCTYPE"), open = text.find_first_of("[>", start);
    if (start > text.find("<svg") || open == text.npos || text[open] != '[') return text;
    size_t end = open;
    while ((end = text.find_first_of("]<", end + 1)) != text.npos && text[end] != ']')
      end = readDeclaration(text, end);
    if (end == text.npos || (end = text.find('>', end)) == text.npos)
      throw InputError(file_.at(), "its DOCTYPE does not end");
    std::replace_if(
        text.begin() + long(start), text.begin() + long(end + 1), [](char c) { return c != '\n'; },
        ' ');
    return replaced(text);
  }

 private:
  /// Returns the place of the declaration's last character.
  size_t readDeclaration(std::string_view text, size_t start) {
    if (text.substr(start).starts_with("<!--"))
      return std::min(text.find("-->", start), text.size() - 1);
    const size_t quote = text.find_first_of("\"'>", start);
    const size_t close =
        quote == text.npos || text[quote] == '>' ? text.npos : text.find(text[quote], quote + 1);
    if (close == text.npos) return std::min(quote, text.size() - 1);
    std::string head(text.substr(start, quote - start)),
        value(text.substr(quote + 1, close - quote - 1));
    for (std::string* part : {&head, &value}) std::ranges::replace(*part, '\n', ' ');
    std::vector<std::string_view> words;
    splitAtBlanks(head, words);
    // An entity that names another file has a third word, and is never fetched.
    if (words.size() == 2 && words[0] == "<!ENTITY") entities_.emplace(words[1], replaced(value));
    return close;
  }

  std::string replaced(std::string_view text) {
    constexpr size_t kLongestName = 256;
    std::string result;
    for (size_t at = 0; at < text.size(); ++at) {
      const std::string_view rest = text.substr(at + 1, text[at] == '&' ? kLongestName : 0);
      const auto entity = rest.find(';') != rest.npos
                              ? entities_.find(rest.substr(0, rest.find(';')))
                              : entities_.end();
      if (entity == entities_.end()) {
        result += text[at];
        continue;
      }
      requireAtMost(double(added_ += entity->second.size()), kMostEntityBytes,
                    "bytes from entities", file_.at());
      result += entity->second;
      at += entity->first.size() + 1;
    }
    return result;
  }

  const InputFile& file_;
  std::map<std::string, std::string, std::less<>> entities_;
  size_t added_ = 0;
};

}  // namespace

std::string_view attributeOf(const SvgElement& element, const char* name) {
  const char* value = element.Attribute(name);
  return value != nullptr ? value : "";
}

std::string_view tagOf(const SvgElement& element) {
  const std::string_view name = element.Name();
  return name.starts_with("svg:") ? name.substr(4) : name;
}

const SvgElement* parentOf(const SvgElement& element) {
  return element.Parent()->ToElement();
}

SvgDocument::SvgDocument(const InputFile& file) : file_(file) {
  const std::string text = EntityReplacer(file).run(file.readText());
  if (xml_.Parse(text.c_str()) != tinyxml2::XML_SUCCESS)
    throw InputError(file_.at(xml_.ErrorLineNum()),
                     fmt::format("this is not valid XML ({})", xml_.ErrorName()));
  if (xml_.RootElement() == nullptr || tagOf(root()) != "svg")
    throw InputError(file_.at(), "this is not an SVG file");
  index(root());
  if (text.find("<?xml-stylesheet") != text.npos)
    warn(root(), "a style sheet in another file is not read");
}

void SvgDocument::index(const SvgElement& element) {
  if (const char* id = element.Attribute("id")) byId_.emplace(id, &element);
  if (tagOf(element) == "style") styleSheets_.push_back(&element);
  for (const auto* child = element.FirstChildElement(); child != nullptr;
       child = child->NextSiblingElement())
    index(*child);
}

const SvgElement* SvgDocument::find(std::string_view link) const {
  const size_t start = link.find_first_not_of(" \"'", link.starts_with("url(") ? 4 : 0);
  if (start == link.npos || link[start] != '#') return nullptr;
  link = link.substr(start + 1);
  const auto found = byId_.find(trim(link.substr(0, link.find_first_of("\"')"))));
  return found != byId_.end() ? found->second : nullptr;
}

std::string_view SvgDocument::linkOf(const SvgElement& element) {
  // The prefix for XLink's namespace is the writer's choice.
  for (const auto* attribute = element.FirstAttribute();
       attribute != nullptr && attributeOf(element, "href").empty();
       attribute = attribute->Next()) {
    if (std::string_view(attribute->Name()).ends_with(":href")) return attribute->Value();
  }
  return attributeOf(element, "href");
}

void SvgDocument::warn(const SvgElement& element, const std::string& message,
                       const std::string& kind) {
  if (warnedKinds_.insert(kind.empty() ? message : kind).second)
    warnings_.push_back(locate(element).describe(message));
}

}  // namespace cevian
