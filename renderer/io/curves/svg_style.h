// The CSS of an SVG file: selectors, the cascade, and the values of properties.
#pragma once

#include <array>
#include <optional>
#include <unordered_map>

#include "renderer/io/curves/drawing.h"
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
  /// Each "#id" and ".class" that a matching element has itself, or through one around it.
  std::vector<std::string> keys = {};
};

/// The properties of one element, after the cascade. All their values can be used.
class SvgStyle {
 public:
  static constexpr double kUsualFontSize = 16;

  /// Returns an empty text for a property that nothing sets.
  std::string_view operator[](std::string_view name) const;
  /// Whether the property is this keyword, in any case.
  bool is(std::string_view name, std::string_view keyword) const;
  /// Reads an opacity, which is 1 by default.
  double opacity(std::string_view name) const;
  /// Reads a length in user units. A percentage is of `whole`.
  std::optional<double> length(std::string_view name, double whole) const;
  double fontSize() const { return fontSize_; }

 private:
  friend class SvgCascade;

  std::map<std::string, std::string, std::less<>> values_;
  double fontSize_ = kUsualFontSize;
};

/// The rules of a document's style sheets. What cannot be followed is passed over with a warning.
class SvgCascade {
 public:
  explicit SvgCascade(SvgDocument& document);

  SvgDocument& document() const { return document_; }
  SvgStyle styleOf(const SvgElement& element, const SvgStyle& parent) const;
  /// The style that an element has where it stands in the file, as gradients and clip paths do.
  const SvgStyle& styleInPlace(const SvgElement& element) const;
  /// Reads an attribute that is a length, but no property.
  std::optional<double> length(const SvgElement& element, std::string_view name, double whole,
                               const SvgStyle& style) const;

 private:
  struct Rule {
    CssSelector selector;
    std::string_view declarations;
  };

  void addRules(std::string_view sheet, const SvgElement& owner);
  /// The declarations of the rules that match, the weakest first.
  std::vector<std::string_view> blocksFor(const SvgElement& element) const;

  SvgDocument& document_;
  std::deque<std::string> sheets_;
  std::vector<Rule> rules_;  ///< The weakest come first.
  /// Each rule is listed under one of its selector's keys, or under "" if it has none.
  std::unordered_map<std::string, std::vector<uint32_t>> rulesByKey_;
  mutable std::map<const SvgElement*, SvgStyle> stylesInPlace_;
};

/// Splits at any of the separators, except within brackets and quotes. Empty pieces are dropped.
std::vector<std::string_view> splitCss(std::string_view text, std::string_view separators);

// These return nothing for a text that they cannot read.

/// Reads a number, or a percentage as a share.
std::optional<double> parseShare(std::string_view text);
/// Reads an angle in degrees.
std::optional<double> parseAngle(std::string_view text);
/// Reads a length in user units. A percentage is of `whole`.
std::optional<double> parseSvgLength(std::string_view text, double whole, double fontSize);
std::optional<Affine2> parseSvgTransform(std::string_view text);
/// Reads any colour but "currentColor". One outside sRGB is clipped to it.
std::optional<CssColor> parseCssColor(std::string_view text);

}  // namespace cevian
