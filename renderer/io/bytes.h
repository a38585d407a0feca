#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <limits>
#include <span>
#include <string_view>

namespace cevian {

/// A number from a binary file, at any alignment.
template <class Number>
Number loadNumber(const char* bytes, std::endian order = std::endian::little) {
  std::array<char, sizeof(Number)> copy;
  std::memcpy(copy.data(), bytes, copy.size());
  if (order != std::endian::native) std::ranges::reverse(copy);
  return std::bit_cast<Number>(copy);
}

/// A type of number that a binary file chooses.
struct NumberType {
  size_t size;
  double largest;  ///< 1 for floats.
  double (*load)(const char*, std::endian);
};

template <class Number>
constexpr NumberType numberType() {
  using Limits = std::numeric_limits<Number>;
  return {sizeof(Number), Limits::is_integer ? double(Limits::max()) : 1,
          [](const char* at, std::endian order) { return double(loadNumber<Number>(at, order)); }};
}

/// An array of numbers as a little-endian file holds it.
template <class Numbers>
std::string_view rawBytesOf(const Numbers& numbers) {
  static_assert(std::endian::native == std::endian::little);
  return {reinterpret_cast<const char*>(numbers.data()), std::span(numbers).size_bytes()};
}

}  // namespace cevian
