#pragma once

#include <cstdint>

#include "interp/math/table.h"

namespace cevian {

/// Running sums are stored in groups of points, quantity after quantity, to suit any vector width.
inline constexpr size_t kGroup = 8;

/// The magnitude is Σ|w|, and the peak is the most that it has been.
enum SumQuantity : size_t { kX, kY, kWeight, kMagnitude, kPeak, kFirstChannel };

inline size_t groupSize(size_t channels) {
  return (kFirstChannel + channels) * kGroup;
}

inline size_t slot(size_t point, size_t quantity, size_t channels) {
  return point / kGroup * groupSize(channels) + quantity * kGroup + point % kGroup;
}

/// Adds the `chosen` rows, which are edges (two samples) or splits (three), on the calling thread.
void addToSums(const Table& rows, std::span<const uint32_t> chosen, size_t channels,
               std::span<double> groups);

}  // namespace cevian
