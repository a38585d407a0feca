#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

#include "interp/math/batch.h"

namespace cevian {

/// Sorts by `keyOf`, in about linear time. `bucketOf` is below `buckets`, and rises with the key.
template <class Item, class BucketOf, class KeyOf>
void bucketSort(std::vector<Item>& items, size_t buckets, BucketOf bucketOf, KeyOf keyOf) {
  std::vector<size_t> ends(buckets + 1);
  for (const Item& item : items) ++ends[bucketOf(item) + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<Item> sorted(items.size());
  for (const Item& item : items) sorted[ends[bucketOf(item)]++] = item;
  // Speed only. So many buckets are worth a task.
  constexpr size_t kBucketsInTask = 4096;
  forEachChunk(buckets, kBucketsInTask, [&](size_t first, size_t end) {
    for (size_t bucket = first; bucket < end; ++bucket) {
      std::ranges::sort(sorted.begin() + (bucket > 0 ? ends[bucket - 1] : 0),
                        sorted.begin() + ends[bucket], {}, keyOf);
    }
  });
  items = std::move(sorted);
}

}  // namespace cevian
