#pragma once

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

struct SumHealth {
  /// The points whose sums have shrunk so much that they have lost too many digits.
  std::vector<size_t> spoilt;
  /// The largest Σ|w| / Σw among the other points inside.
  double amplification = 1;
};

/// Adds edges (rows of two samples) or splits (rows of three), on the calling thread.
SumHealth addToSums(const Table& rows, size_t channels, std::span<double> groups);

}  // namespace cevian
