#pragma once

#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

namespace cevian {

/// Groups of numbered items. Each item also knows whether it is opposed to its group's root, as a
/// triangle may wind against its neighbour.
class DisjointSets {
 public:
  explicit DisjointSets(size_t count) : parent_(count), size_(count, 1), opposed_(count) {
    std::iota(parent_.begin(), parent_.end(), 0);
  }

  uint32_t rootOf(uint32_t item) const { return find(item).first; }

  void join(uint32_t a, uint32_t b, bool opposed = false) {
    auto [rootA, opposedA] = find(a);
    auto [rootB, opposedB] = find(b);
    if (rootA == rootB) return;
    if (size_[rootA] < size_[rootB]) std::swap(rootA, rootB);
    parent_[rootB] = rootA;
    size_[rootA] += size_[rootB];
    opposed_[rootB] = opposed != (opposedA != opposedB);
  }

  /// The items that are opposed to most of their group.
  std::vector<bool> minority() const {
    std::vector<int32_t> opposedLead(parent_.size());
    for (uint32_t item = 0; item < parent_.size(); ++item) {
      const auto [root, opposed] = find(item);
      opposedLead[root] += opposed ? 1 : -1;
    }
    std::vector<bool> result(parent_.size());
    for (uint32_t item = 0; item < parent_.size(); ++item) {
      const auto [root, opposed] = find(item);
      result[item] = opposed != (opposedLead[root] > 0);
    }
    return result;
  }

 private:
  std::pair<uint32_t, bool> find(uint32_t item) const {
    bool opposed = false;
    for (; parent_[item] != item; item = parent_[item]) opposed = opposed != opposed_[item];
    return {item, opposed};
  }

  std::vector<uint32_t> parent_, size_;
  std::vector<bool> opposed_;
};

}  // namespace cevian
