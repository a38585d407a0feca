#pragma once

#include <cstddef>
#include <functional>

namespace cevian {

/// Is told each further fraction of a job that is done, from any thread.
using Progress = std::function<void(double)>;

inline void ignoreProgress(double /*fraction*/) {}

inline constexpr int kMostParts = 100000;

/// One of the parts that a job's units are dealt out to in turn, which evens out their cost.
struct Share {
  int index = 0, count = 1;

  size_t ownerOf(size_t unit) const { return unit % count; }
  bool owns(size_t unit) const { return ownerOf(unit) == size_t(index); }
  size_t countOf(size_t units) const { return (units + count - 1 - index) / count; }

  friend bool operator==(const Share&, const Share&) = default;
};

}  // namespace cevian
