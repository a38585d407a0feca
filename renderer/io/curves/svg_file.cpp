#include "renderer/io/curves/svg_file.h"

#include <fmt/format.h>
#include <tinyxml2.h>

#include <map>
#include <set>

#include "renderer/io/curves/svg_color.h"
#include "renderer/io/curves/svg_geometry.h"
#include "renderer/io/words.h"

namespace cevian {
namespace {

using Element = tinyxml2::XMLElement;
using Properties = std::map<std::string, std::string, std::less<>>;

std::string_view attributeOf(const Element& element, const char* name) {
  const char* value = element.Attribute(name);
  return value != nullptr ? value : "";
}

std::string_view tagOf(const Element& element) {
  const std::string_view name = element.Name();
  return name.starts_with("svg:") ? name.substr(4) : name;
}

void applyDeclarations(std::string_view text, Properties& properties) {
  for (const std::string_view declaration : split(text, ';')) {
    const size_t colon = declaration.find(':');
    if (colon == std::string::npos) continue;
    const std::string_view value = declaration.substr(colon + 1);
    const std::string_view plain = trim(value.substr(0, value.find('!')));
    if (plain != "inherit") properties[std::string(trim(declaration.substr(0, colon)))] = plain;
  }
}

class SvgReader {
 public:
  SvgReader(const InputFile& file, const Warn& warn) : file_(file), warn_(warn) {}

  std::vector<SvgShape> read() && {
    tinyxml2::XMLDocument document;
    if (document.Parse(file_.readText().c_str()) != tinyxml2::XML_SUCCESS) {
      throw InputError(file_.at(document.ErrorLineNum()),
                       fmt::format("this is not valid XML ({})", document.ErrorName()));
    }
    const Element* root = document.RootElement();
    if (root == nullptr || tagOf(*root) != "svg")
      throw InputError(file_.at(), "this is not an SVG file");
    index(*root);
    visit(*root, upright(*root), {}, 0);
    if (shapes_.empty()) {
      throw InputError(leftOut_.empty() ? file_.at().describe("the drawing has no closed shapes")
                                        : leftOut_[0]);
    }
    for (const std::string& message : leftOut_) warn_(message + "; it is left out");
    return std::move(shapes_);
  }

 private:
  Location locate(const Element& element) const { return file_.at(element.GetLineNum()); }

  /// Turns the page over, so that it covers the same rectangle with y up.
  Affine2 upright(const Element& root) {
    Vec2 low;
    if (NumberScanner box(attributeOf(root, "viewBox"), "the viewBox", locate(root));
        box.peek() != 0) {
      low = box.point();
      viewport_ = box.point();
    } else {
      viewport_ = {parseSvgLength(attributeOf(root, "width"), 0, locate(root)),
                   parseSvgLength(attributeOf(root, "height"), 0, locate(root))};
    }
    return {{1, 0}, {0, -1}, {0, 2 * low.y + viewport_.y}};
  }

  void index(const Element& element) {
    if (const char* id = element.Attribute("id")) byId_.emplace(id, &element);
    for (const auto* child = element.FirstChild(); child != nullptr; child = child->NextSibling()) {
      if (child->ToElement() != nullptr) index(*child->ToElement());
      if (child->ToText() != nullptr && tagOf(element) == "style") addRules(child->Value());
    }
  }

  void addRules(std::string sheet) {
    for (size_t start; (start = sheet.find("/*")) != std::string::npos;) {
      sheet.erase(start, std::min(sheet.find("*/", start + 2), sheet.size()) + 2 - start);
    }
    std::ranges::replace(sheet, '\n', ' ');
    for (const std::string_view rule : split(sheet, '}')) {
      const size_t brace = rule.find('{');
      if (brace == std::string::npos) continue;
      for (const std::string_view selector : split(rule.substr(0, brace), ',')) {
        rules_.emplace_back(selector, rule.substr(brace + 1));
      }
    }
  }

  /// Attributes yield to rules by tag, class and id, and these to the element's own style.
  void applyStyle(const Element& element, Properties& properties) const {
    for (const char* name : {"fill", "stroke", "color", "display", "visibility"}) {
      if (const char* value = element.Attribute(name))
        applyDeclarations(fmt::format("{}:{}", name, value), properties);
    }
    std::vector<std::string_view> names;
    splitAtBlanks(attributeOf(element, "class"), names);
    const std::string tag(tagOf(element));
    std::set<std::string> ranks[3] = {
        {"*", tag}, {}, {fmt::format("#{}", attributeOf(element, "id"))}};
    for (const std::string_view name : names)
      ranks[1].insert({fmt::format(".{}", name), fmt::format("{}.{}", tag, name)});
    for (const std::set<std::string>& selectors : ranks) {
      for (const auto& [selector, declarations] : rules_) {
        if (selectors.contains(selector)) applyDeclarations(declarations, properties);
      }
    }
    applyDeclarations(attributeOf(element, "style"), properties);
  }

  void visit(const Element& element, Affine2 map, Properties properties, int uses) {
    const Location where = locate(element);
    if (uses > 32 || ++visits_ > 1'000'000)
      throw InputError(where, "<use> repeats shapes without end");
    applyStyle(element, properties);
    if (properties["display"] == "none") return;
    map = map.after(parseSvgTransform(attributeOf(element, "transform"), where));
    const std::string_view tag = tagOf(element);
    const SvgAttributes attribute = [&](const char* name) { return attributeOf(element, name); };
    const bool isNested = (tag == "svg" && visits_ > 1) || (tag == "symbol" && uses > 0);
    if (tag == "use" || isNested) {
      map = map.after({.origin = {parseSvgLength(attribute("x"), viewport_.x, where),
                                  parseSvgLength(attribute("y"), viewport_.y, where)}});
    }
    if (isNested && !attribute("viewBox").empty())
      throw InputError(where, "a nested viewBox is not supported");

    if (tag == "g" || tag == "a" || tag == "svg" || tag == "switch" || isNested) {
      for (const Element* child = element.FirstChildElement(); child != nullptr;
           child = child->NextSiblingElement()) {
        visit(*child, map, properties, uses);
      }
    } else if (tag == "use") {
      const std::string_view link = attribute(attribute("href").empty() ? "xlink:href" : "href");
      const auto target = link.starts_with('#') ? byId_.find(link.substr(1)) : byId_.end();
      if (target == byId_.end())
        throw InputError(where, "this file has no " + inQuotes(link) + " to use");
      visit(*target->second, map, properties, uses + 1);
    } else if (auto outlines = svgOutlines(tag, attribute, viewport_, where)) {
      if (properties["visibility"] != "hidden") addShapes(element, *outlines, map, properties);
    } else if (tag == "text" || tag == "line" || tag == "image") {
      leftOut_.push_back(where.describe(fmt::format("the <{}> is not a closed shape", tag)));
    }
  }

  void addShapes(const Element& element, std::vector<Subpath>& outlines, const Affine2& map,
                 Properties& properties) {
    const auto paint = [&](const char* name) {
      return lowerCase(properties[name]) == "currentcolor" ? properties["color"] : properties[name];
    };
    const std::string fill = paint("fill");
    for (size_t i = 0; i < outlines.size(); ++i) {
      std::string name = fmt::format("the <{}> on line {}", tagOf(element), element.GetLineNum());
      if (const char* id = element.Attribute("id")) name += " (" + inQuotes(id) + ")";
      if (outlines.size() > 1) name = fmt::format("part {} of {}", i + 1, name);
      // A filled outline looks closed, whatever its path says.
      if (outlines[i].isOpen && (fill.empty() || fill == "none")) {
        leftOut_.push_back(locate(element).describe(name + " " + outlines[i].openness()));
        continue;
      }
      for (PathSegment& segment : outlines[i].path) segment.transform(map);
      shapes_.push_back({std::move(outlines[i].path), name, locate(element), paint("stroke"),
                         fill.empty() ? "black" : fill});
    }
  }

  const InputFile& file_;
  const Warn& warn_;
  Vec2 viewport_;
  size_t visits_ = 0;
  std::map<std::string_view, const Element*> byId_;
  std::vector<std::pair<std::string, std::string>> rules_;
  std::vector<SvgShape> shapes_;
  std::vector<std::string> leftOut_;
};

}  // namespace

Color SvgShape::color(SvgPaint paint) const {
  const bool hasStroke = !stroke.empty() && stroke != "none";
  const bool isStroke =
      paint == SvgPaint::kStroke || (paint == SvgPaint::kStrokeOrFill && hasStroke);
  const std::string text = isStroke ? (hasStroke ? stroke : "none") : fill;
  if (const std::optional<Color> plain = parseCssColor(text)) return *plain;
  throw InputError(location, fmt::format("the {} of {} is {}, not a plain colour",
                                         isStroke ? "stroke" : "fill", name, inQuotes(text)));
}

std::vector<SvgShape> readSvg(const InputFile& file, const Warn& warn) {
  return SvgReader(file, warn).read();
}

}  // namespace cevian
