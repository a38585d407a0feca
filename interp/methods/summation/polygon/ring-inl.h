// 2D mean value weights with their derivatives.
#if defined(CEVIAN_MEAN_VALUE_RING_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CEVIAN_MEAN_VALUE_RING_INL_H
#undef CEVIAN_MEAN_VALUE_RING_INL_H
#else
#define CEVIAN_MEAN_VALUE_RING_INL_H
#endif

#include "interp/methods/summation/polygon/edge-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {

/// Adds one polygon's weights to `weights` from `first` on. Returns their sum.
template <int N>
Jet<N> addRingWeights(std::span<const Vec2> polygon, double orientation, const Jet<N>& x,
                      const Jet<N>& y, JetArray<N>& weights, size_t first) {
  Jet<N> sum = constant<N>(splat(0));
  Spoke<Jet<N>> from = spokeTo(polygon.back(), x, y);
  for (size_t previous = polygon.size() - 1, i = 0; i < polygon.size(); previous = i++) {
    const Spoke<Jet<N>> to = spokeTo(polygon[i], x, y);
    const Jet<N> share = edgeShare(from, to, polygon[i] - polygon[previous]) * orientation;
    weights.add(first + previous, share * to.length);
    weights.add(first + i, share * from.length);
    sum = sum + share * (from.length + to.length);
    from = to;
  }
  return sum;
}

/// A sum of weights is about 2 / distance near the boundary. Beyond this one, the gradient of a
/// quotient keeps fewer than seven digits.
constexpr double kLargestSumForGradients = 0x1p29;

/// 1 / sum, with slopes of NaN where the point is too near the boundary for them.
template <int N>
HWY_INLINE Jet<N> inverseOfSum(const Jet<N>& sum) {
  const Jet<N> inverse = constant<N>(splat(1)) / sum;
  const DoubleMask isClear = hn::Abs(sum.value) < splat(kLargestSumForGradients);
  return chain(inverse, inverse.value, hn::IfThenElse(isClear, splat(1), splat(NAN)));
}

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
