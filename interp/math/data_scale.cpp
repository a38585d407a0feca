#include "interp/math/data_scale.h"

#include <algorithm>

namespace cevian {

DataScale::DataScale(const Table& values) {
  if (values.columns() == 0) return;
  lows_.assign(values.row(0).begin(), values.row(0).end());
  highs_ = lows_;
  for (size_t row = 1, rows = values.rows(); row < rows; ++row) {
    for (size_t channel = 0; channel < lows_.size(); ++channel) {
      lows_[channel] = std::min(lows_[channel], values(row, channel));
      highs_[channel] = std::max(highs_[channel], values(row, channel));
    }
  }
  for (size_t channel = 0; channel < lows_.size(); ++channel) {
    middle_.push_back(lows_[channel] / 2 + highs_[channel] / 2);
    range_.push_back(highs_[channel] - lows_[channel]);
  }
}

Table DataScale::normalize(Table values) const {
  for (size_t row = 0, rows = values.rows(); row < rows; ++row) {
    for (size_t c = 0; c < channels(); ++c) values(row, c) = normalize(values(row, c), c);
  }
  return values;
}

}  // namespace cevian
