#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

namespace cevian {

/// A number from a binary file, at any alignment.
template <class Number>
Number loadNumber(const char* bytes, std::endian order = std::endian::little) {
  std::array<char, sizeof(Number)> copy;
  std::memcpy(copy.data(), bytes, copy.size());
  if (order != std::endian::native) std::ranges::reverse(copy);
  return std::bit_cast<Number>(copy);
}

}  // namespace cevian
