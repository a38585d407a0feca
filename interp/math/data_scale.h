#pragma once

#include <cstddef>
#include <vector>

#include "interp/math/table.h"

namespace cevian {

/// Maps each channel's range to [-1/2, 1/2] and back. Sums of such values lose no digits to a
/// large offset, and one error bound serves all channels.
class DataScale {
 public:
  explicit DataScale(const Table& values);

  size_t channels() const { return middle_.size(); }
  double range(size_t channel) const { return range_[channel]; }
  double lowest(size_t channel) const { return lows_[channel]; }
  double highest(size_t channel) const { return highs_[channel]; }
  double normalize(double value, size_t channel) const {
    return range_[channel] > 0 ? (value - middle_[channel]) / range_[channel] : 0;
  }
  Table normalize(Table values) const;
  double restore(double value, size_t channel) const {
    return middle_[channel] + value * range_[channel];
  }

 private:
  std::vector<double> lows_, highs_, middle_, range_;
};

}  // namespace cevian
