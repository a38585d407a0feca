// The CSS of an SVG file: selectors, the cascade, colours and paints.
#pragma once

#include <array>
#include <optional>

#include "interp/math/box.h"
#include "renderer/core/color.h"
#include "renderer/io/curves/path.h"
#include "renderer/io/curves/svg_document.h"

namespace cevian {

/// A CSS selector: tags, classes, ids, attributes, places among siblings and :not(), joined by the
/// four combinators.
struct CssSelector {
  struct Part {
    char combinator;  ///< What joins it to the part before.
    std::vector<std::function<bool(const SvgElement&)>> tests;
  };

  /// Returns nothing for a selector that we cannot follow.
  static std::optional<CssSelector> parse(std::string_view text);
  bool matches(const SvgElement& element) const;

  std::vector<Part> parts;
  /// The numbers of its ids, of its classes and the like, and of its tags.
  std::array<int, 3> specificity = {};
};

/// The properties of one element, after the cascade.
class SvgStyle {
 public:
  /// Returns an empty text for a property that nothing sets.
  std::string_view operator[](std::string_view name) const;
  /// Whether the property is this keyword, in any case.
  bool is(std::string_view name, std::string_view keyword) const;
  /// Reads an opacity, which is 1 by default.
  double opacity(std::string_view name) const;

 private:
  friend class SvgCascade;

  std::map<std::string, std::string, std::less<>> values_;
};

/// The rules of a document's style sheets.
class SvgCascade {
 public:
  /// Rules that cannot be followed get a warning.
  explicit SvgCascade(SvgDocument& document);

  SvgStyle styleOf(const SvgElement& element, const SvgStyle& parent) const;
  /// The style that an element has where it stands in the file, as gradients and clip paths do.
  SvgStyle styleInPlace(const SvgElement& element) const;

 private:
  struct Rule {
    CssSelector selector;
    std::string declarations;
  };

  void addRules(std::string sheet, const SvgElement& owner, SvgDocument& document);

  std::vector<Rule> rules_;  ///< The weakest come first.
};

/// Reads a number, or a percentage as a share.
std::optional<double> parseShare(std::string_view text);

struct CssColor {
  Color color;  ///< Linear.
  double alpha = 1;
};

/// Reads a name, "#rgb" and its longer forms, rgb(), hsl() or hwb(), each with or without alpha.
std::optional<CssColor> parseCssColor(std::string_view text);

inline const std::string kOpaqueWarning =
    "partial opacity is ignored, so the paint counts as opaque";

/// A fill or a stroke, as the linear colour at each place of the drawing.
using SvgInk = std::function<Color(Vec2)>;

/// Where a shape is drawn.
struct SvgPlacement {
  Affine2 map;    ///< From its user space to the drawing.
  Vec2 viewport;  ///< What percentages are of.
  Box2 bounds;    ///< Of the shape, in its user space.
};

/// Reads the property "fill" or "stroke", as a colour or a gradient. Returns null if it paints
/// nothing. A colour that cannot be read throws InputError.
SvgInk readInk(const std::string& property, const SvgElement& element, const SvgStyle& style,
               const SvgPlacement& placement, const SvgCascade& cascade, SvgDocument& document);

}  // namespace cevian
