#pragma once

#include <tinyxml2.h>

#include <map>
#include <set>

#include "renderer/io/curves/path.h"
#include "renderer/io/input_file.h"

namespace cevian {

using SvgElement = tinyxml2::XMLElement;

/// Returns an empty text for an attribute that is absent.
std::string_view attributeOf(const SvgElement& element, const char* name);
/// Returns the element's name without a prefix for SVG's namespace.
std::string_view tagOf(const SvgElement& element);
/// Returns null for the root.
const SvgElement* parentOf(const SvgElement& element);

/// An SVG file as a tree, with its entities replaced. Faults throw InputError.
class SvgDocument {
 public:
  explicit SvgDocument(const InputFile& file);

  const SvgElement& root() const { return *xml_.RootElement(); }
  Location locate(const SvgElement& element) const { return file_.at(element.GetLineNum()); }
  /// Finds the element that "#id" or "url(#id)" names, or returns null.
  const SvgElement* find(std::string_view link) const;
  /// The text of the element's "href", in either of its spellings.
  static std::string_view linkOf(const SvgElement& element);
  const std::vector<const SvgElement*>& styleSheets() const { return styleSheets_; }

  /// Notes what is left out of the picture. Only the first warning of each `kind` is kept.
  void warn(const SvgElement& element, const std::string& message, const std::string& kind = "");
  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  void index(const SvgElement& element);

  InputFile file_;
  tinyxml2::XMLDocument xml_;
  std::map<std::string_view, const SvgElement*> byId_;
  std::vector<const SvgElement*> styleSheets_;
  std::set<std::string> warnedKinds_;
  std::vector<std::string> warnings_;
};

/// Returns a length in user units, or 0 if the text is empty. A percentage is of `whole`.
double parseSvgLength(std::string_view text, double whole, const Location& where);

Affine2 parseSvgTransform(std::string_view text, const Location& where);

/// Maps an element's "viewBox" onto a viewport of this size, as its "preserveAspectRatio" says.
Affine2 viewBoxTransform(const Box2& viewBox, Vec2 size, std::string_view aspect);
/// Returns an empty box for an empty text.
Box2 parseViewBox(std::string_view text, const Location& where);

/// The outlines of an element, or nothing if it is not a shape.
std::optional<std::vector<Subpath>> svgOutlines(const SvgElement& element, Vec2 viewport,
                                                const Location& where);

}  // namespace cevian
