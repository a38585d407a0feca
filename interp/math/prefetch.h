#pragma once

#include <cstddef>

namespace cevian {

/// Asks for all of an array at once, so that its cache lines do not arrive one after the other.
template <class T>
[[gnu::always_inline]] inline void prefetch(const T* first, size_t count) {
  constexpr size_t kLine = 64;
  const auto* bytes = reinterpret_cast<const char*>(first);
  for (size_t at = 0; at < count * sizeof(T); at += kLine) __builtin_prefetch(bytes + at);
}

}  // namespace cevian
