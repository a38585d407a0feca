#pragma once

#include <cstddef>

namespace cevian {

/// The number of monomials in three variables, up to a degree.
constexpr size_t termsTo(int degree) {
  return size_t(degree + 1) * (degree + 2) * (degree + 3) / 6;
}

/// The place of x^a y^b z^c. Monomials are listed by rising degree, so that a series can be cut
/// short without reading the rest.
constexpr size_t termOf(int a, int b, int c) {
  return termsTo(a + b + c - 1) + size_t(b + c) * (b + c + 1) / 2 + c;
}

}  // namespace cevian
