#include "renderer/io/curves/svg_document.h"

#include <expat.h>
#include <fmt/format.h>

#include <algorithm>
#include <climits>

#include "renderer/io/limits.h"
#include "renderer/io/words.h"

namespace cevian {
namespace {

/// Expat joins a namespace and a name with this, which neither can hold.
constexpr char kNamespaceEnd = '\n';
constexpr std::string_view kSvgPrefix = "http://www.w3.org/2000/svg\n",
                           kXlinkHref = "http://www.w3.org/1999/xlink\nhref";

/// Gathers Expat's events into a tree.
struct XmlTreeBuilder {
  static void start(void* data, const char* name, const char** attributes) {
    auto& self = *static_cast<XmlTreeBuilder*>(data);
    std::string tag = name;
    // Many files that are written by hand declare no namespace at all.
    const bool hasNamespace = tag.find(kNamespaceEnd) != tag.npos;
    if (self.elements.empty()) self.hasNamespaces = hasNamespace;
    if (self.hasNamespaces && !hasNamespace) tag.insert(0, 1, kNamespaceEnd);
    if (tag.starts_with(kSvgPrefix)) tag.erase(0, kSvgPrefix.size());
    SvgElement& element = self.elements.emplace_back(SvgElement{tag});
    element.line = int(XML_GetCurrentLineNumber(self.parser));
    element.isForeign = tag.find(kNamespaceEnd) != tag.npos;
    for (; *attributes != nullptr; attributes += 2)
      element.attributes.emplace_back(attributes[0], attributes[1]);
    if (const auto link = element.find(kXlinkHref))
      element.attributes.emplace_back("href", std::string(*link));
    element.parent = std::exchange(self.open, &element);
    if (element.parent != nullptr) {
      element.place = element.parent->children.size();
      element.parent->children.push_back(&element);
    }
    if (++self.depth > kDeepestNesting) XML_StopParser(self.parser, XML_FALSE);
  }

  static void end(void* data, const char* /*name*/) {
    auto& self = *static_cast<XmlTreeBuilder*>(data);
    self.open = self.open->parent;
    --self.depth;
  }

  static void text(void* data, const char* characters, int count) {
    SvgElement& element = *static_cast<XmlTreeBuilder*>(data)->open;
    if (element.tag == "style") element.text.append(characters, count);
  }

  static void instruction(void* data, const char* target, const char* /*content*/) {
    if (std::string_view(target) == "xml-stylesheet")
      static_cast<XmlTreeBuilder*>(data)->linksStyleSheet = true;
  }

  XML_Parser parser;
  std::deque<SvgElement>& elements;
  SvgElement* open = nullptr;
  size_t depth = 0;
  bool hasNamespaces = false, linksStyleSheet = false;
};

}  // namespace

std::optional<std::string_view> SvgElement::find(std::string_view name) const {
  for (const auto& [own, value] : attributes) {
    if (own == name) return value;
  }
  return std::nullopt;
}

SvgDocument::SvgDocument(const InputFile& file) : file_(file) {
  const std::string text = file.readText();
  requireAtMost(double(text.size()), INT_MAX, "bytes in the drawing", file.at());
  // Expat opens no files of its own accord, and it bounds what entities may expand to.
  const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser(
      XML_ParserCreateNS("UTF-8", kNamespaceEnd), XML_ParserFree);
  XmlTreeBuilder builder = {parser.get(), elements_};
  XML_SetUserData(parser.get(), &builder);
  XML_SetElementHandler(parser.get(), XmlTreeBuilder::start, XmlTreeBuilder::end);
  XML_SetCharacterDataHandler(parser.get(), XmlTreeBuilder::text);
  XML_SetProcessingInstructionHandler(parser.get(), XmlTreeBuilder::instruction);
  if (XML_Parse(parser.get(), text.data(), int(text.size()), XML_TRUE) != XML_STATUS_OK) {
    const XML_Error error = XML_GetErrorCode(parser.get());
    throw InputError(file.at(int(XML_GetCurrentLineNumber(parser.get()))),
                     error == XML_ERROR_ABORTED
                         ? fmt::format("elements nest too deeply; the limit is {}", kDeepestNesting)
                         : fmt::format("this is not valid XML: {}", XML_ErrorString(error)));
  }
  if (root().tag != "svg") throw InputError(locate(root()), "this is not an SVG file");
  for (const SvgElement& element : elements_) {
    if (const auto id = element.find("id")) byId_.emplace(*id, &element);
  }
  if (builder.linksStyleSheet) warn(root(), "a style sheet in another file is not read");
}

const SvgElement* SvgDocument::find(std::string_view link) const {
  const size_t start = link.find_first_not_of(" \"'", link.starts_with("url(") ? 4 : 0);
  if (start == link.npos || link[start] != '#') return nullptr;
  link = link.substr(start + 1);
  const auto found = byId_.find(trim(link.substr(0, link.find_first_of("\"')"))));
  return found != byId_.end() ? found->second : nullptr;
}

void SvgDocument::warn(const SvgElement& element, const std::string& message,
                       const std::string& kind) {
  if (warnedKinds_.insert(kind.empty() ? message : kind).second)
    warnings_.push_back(locate(element).describe(message));
}

void SvgDocument::passOver(const SvgElement& element, std::string_view name,
                           std::string_view value) {
  warn(element, fmt::format("the {} {} cannot be used, and is passed over", name, inQuotes(value)),
       fmt::format("unusable {}", name));
}

}  // namespace cevian
