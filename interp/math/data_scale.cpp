#include "interp/math/data_scale.h"

#include <algorithm>

namespace cevian {

DataScale::DataScale(const Table& values) {
  if (values.columns() == 0) return;
  std::vector<double> lows(values.row(0).begin(), values.row(0).end()), highs = lows;
  for (size_t row = 1, rows = values.rows(); row < rows; ++row) {
    for (size_t channel = 0; channel < lows.size(); ++channel) {
      lows[channel] = std::min(lows[channel], values(row, channel));
      highs[channel] = std::max(highs[channel], values(row, channel));
    }
  }
  for (size_t channel = 0; channel < lows.size(); ++channel) {
    middle_.push_back(lows[channel] / 2 + highs[channel] / 2);
    range_.push_back(highs[channel] - lows[channel]);
  }
}

}  // namespace cevian
