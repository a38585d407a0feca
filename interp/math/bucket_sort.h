#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

namespace cevian {

/// Sorts by `keyOf`, in about linear time. `bucketOf` is below `buckets`, and rises with the key.
template <class Item, class BucketOf, class KeyOf>
void bucketSort(std::vector<Item>& items, size_t buckets, BucketOf bucketOf, KeyOf keyOf) {
  std::vector<size_t> ends(buckets + 1);
  for (const Item& item : items) ++ends[bucketOf(item) + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<Item> sorted(items.size());
  for (const Item& item : items) sorted[ends[bucketOf(item)]++] = item;
  for (size_t bucket = 0, begin = 0; bucket < buckets; begin = ends[bucket++]) {
    std::ranges::sort(sorted.begin() + begin, sorted.begin() + ends[bucket], {}, keyOf);
  }
  items = std::move(sorted);
}

}  // namespace cevian
