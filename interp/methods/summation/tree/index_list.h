#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

namespace cevian {

/// A list that is written through a pointer, after room has been made.
struct IndexList {
  uint32_t* endWithRoom(size_t room) {
    if (cells.size() < size + room) cells.resize(2 * (size + room));
    return cells.data() + size;
  }
  void endAt(const uint32_t* end) { size = end - cells.data(); }
  void assign(std::span<const uint32_t> indices) {
    size = 0;
    endAt(std::copy(indices.begin(), indices.end(), endWithRoom(indices.size())));
  }
  std::span<const uint32_t> all() const { return {cells.data(), size}; }

  std::vector<uint32_t> cells;
  size_t size = 0;
};

}  // namespace cevian
