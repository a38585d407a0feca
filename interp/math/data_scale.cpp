#include "interp/math/data_scale.h"

#include <algorithm>

namespace cevian {

DataScale::DataScale(const Table& values) {
  for (size_t channel = 0; channel < values.columns(); ++channel) {
    double low = values(0, channel), high = low;
    for (size_t row = 1; row < values.rows(); ++row) {
      low = std::min(low, values(row, channel));
      high = std::max(high, values(row, channel));
    }
    middle_.push_back(low / 2 + high / 2);
    range_.push_back(high - low);
  }
}

}  // namespace cevian
