#pragma once

#include <cstddef>
#include <optional>
#include <stdexcept>
#include <string>

namespace cevian {

/// The shape cannot bound a domain: it is open, crosses itself, encloses nothing, or is
/// concave where the method needs it convex.
class DomainError : public std::invalid_argument {
 public:
  explicit DomainError(const std::string& cause, std::optional<size_t> element = {})
      : std::invalid_argument(cause), element_(element) {}

  /// The index of a polygon or face at fault, if there is one.
  std::optional<size_t> element() const { return element_; }

 private:
  std::optional<size_t> element_;
};

/// Curves pass through each other, or lie on each other.
class CrossingError : public DomainError {
 public:
  using DomainError::DomainError;
};

}  // namespace cevian
