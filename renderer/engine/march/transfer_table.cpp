#include "renderer/engine/march/transfer_table.h"

namespace cevian {

TransferTable::TransferTable(Vec2 ends, size_t bins, const std::function<Matter(double)>& function)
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

}  // namespace cevian
