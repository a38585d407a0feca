#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "renderer/core/color.h"

namespace cevian {

/// The density of a medium, and that times its colour.
struct Matter {
  double density;
  Color glow;
};

/// A function of a field's value, integrated in advance. A ray then needs no samples inside a thin
/// shell to get all of it (Engel, Kraus and Ertl 2001).
class TransferTable {
 public:
  /// The function is taken as constant beyond the two `ends`.
  TransferTable(Vec2 ends, size_t bins, const std::function<Matter(double)>& function)
      : perBin_(double(bins) / (ends.y - ends.x)), sums_(1) {
    // A bin beyond each end stands for all that lies further out.
    low_ = ends.x - 1 / perBin_;
    constexpr int kSamplesInBin = 4;
    for (size_t bin = 0; bin < bins + 2; ++bin) {
      Matter sum = sums_.back();
      for (int i = 0; i < kSamplesInBin; ++i) {
        const Matter own = function(low_ + (double(bin) + (i + 0.5) / kSamplesInBin) / perBin_);
        sum = {sum.density + own.density / kSamplesInBin, sum.glow + own.glow / kSamplesInBin};
      }
      sums_.push_back(sum);
    }
  }

  /// A value, with the integrals up to it.
  struct Mark {
    double place;
    Matter integral;
    const Matter* bin;
  };

  Mark markAt(double value) const {
    const double place = (value - low_) * perBin_;
    const auto index = size_t(std::clamp(place, 0.0, double(sums_.size() - 2)));
    const Matter &below = sums_[index], &above = sums_[index + 1];
    const double along = place - double(index);
    return {place,
            {below.density + (above.density - below.density) * along,
             below.glow + (above.glow - below.glow) * along},
            &below};
  }

  /// The mean, while the value runs evenly from one mark to the other.
  static Matter meanBetween(const Mark& a, const Mark& b) {
    const bool isInOneBin = std::abs(b.place - a.place) < 1e-3;
    const Matter &from = isInOneBin ? a.bin[0] : a.integral,
                 &to = isInOneBin ? a.bin[1] : b.integral;
    const double inverse = isInOneBin ? 1 : 1 / (b.place - a.place);
    return {std::max(0.0, (to.density - from.density) * inverse), (to.glow - from.glow) * inverse};
  }

 private:
  double low_, perBin_;
  std::vector<Matter> sums_;
};

}  // namespace cevian
