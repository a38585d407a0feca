#include "interp/curves/shared_curves.h"

namespace cevian {

CurveSet::CurveSet(std::vector<DataCurve> curves, size_t channels, const CurveSetOptions& options)
    : shared_(std::make_shared<Shared>(std::move(curves), channels, options)) {}

size_t CurveSet::channels() const {
  return shared_->survey.channels();
}

const PolygonSet& CurveSet::outline() const {
  return shared_->survey.outline();
}

Vec2 CurveSet::range(size_t channel) const {
  return shared_->survey.range(channel);
}

}  // namespace cevian
