#pragma once

#include <array>
#include <optional>

#include "renderer/io/curves/svg_document.h"

namespace cevian {

/// A CSS selector: tags, classes, ids, attributes, places among siblings and :not(), joined by the
/// four combinators.
class CssSelector {
 public:
  /// Returns nothing for a selector that we cannot follow.
  static std::optional<CssSelector> parse(std::string_view text);

  bool matches(const SvgElement& element) const {
    return matchesUpTo(parts_.size() - 1, element) == Match::kYes;
  }
  /// The numbers of its ids, of its classes and the like, and of its tags.
  const std::array<int, 3>& specificity() const { return specificity_; }

 private:
  using Test = std::function<bool(const SvgElement&)>;
  struct Part {
    char combinator;  ///< What joins it to the part before.
    std::vector<Test> tests;
  };
  /// A failure also says how far it rules other elements out, which keeps the search linear.
  enum class Match { kYes, kNo, kNoSibling, kNoAncestor };

  /// Takes one simple selector from the front of the text.
  std::optional<Test> parseTest(std::string_view& text);
  std::optional<Test> parsePseudoClass(std::string_view& text);
  Match matchesUpTo(size_t part, const SvgElement& element) const;

  std::vector<Part> parts_;
  std::array<int, 3> specificity_ = {};
};

}  // namespace cevian
