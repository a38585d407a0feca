#pragma once

#include "renderer/io/curves/svg_selector.h"

namespace cevian {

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

}  // namespace cevian
