// 2D mean value weights with their derivatives.
#if defined(CEVIAN_MEAN_VALUE_RING_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CEVIAN_MEAN_VALUE_RING_INL_H
#undef CEVIAN_MEAN_VALUE_RING_INL_H
#else
#define CEVIAN_MEAN_VALUE_RING_INL_H
#endif

#include "interp/math/simd/jet-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {

template <int N>
struct JetSpoke {
  Jet<N> x, y, length;
};

template <int N>
HWY_INLINE JetSpoke<N> jetSpokeTo(Vec2 vertex, const Jet<N>& x, const Jet<N>& y) {
  const Jet<N> dx = vertex.x - x, dy = vertex.y - y;
  return {dx, dy, root(dx * dx + dy * dy)};
}

/// The sine and cosine of the angle between two spokes, times both their lengths. Crossing the
/// shorter spoke with the edge keeps the sine accurate both near a vertex and far away.
template <int N>
struct JetAngle {
  Jet<N> sine, cosine, product;
};

template <int N>
HWY_INLINE JetAngle<N> angleBetween(const JetSpoke<N>& from, const JetSpoke<N>& to, Vec2 edge) {
  const DoubleMask fromIsShorter = from.length.value < to.length.value;
  return {
      choose(fromIsShorter, from.x, to.x) * edge.y - choose(fromIsShorter, from.y, to.y) * edge.x,
      from.x * to.x + from.y * to.y, from.length * to.length};
}

/// Adds one polygon's weights, as in edge-inl.h, to `weights` from `first` on. Returns their sum.
template <int N>
Jet<N> addRingWeights(std::span<const Vec2> polygon, double orientation, const Jet<N>& x,
                      const Jet<N>& y, JetArray<N>& weights, size_t first) {
  Jet<N> sum = constant<N>(splat(0));
  JetSpoke<N> from = jetSpokeTo(polygon.back(), x, y);
  for (size_t previous = polygon.size() - 1, i = 0; i < polygon.size(); previous = i++) {
    const JetSpoke<N> to = jetSpokeTo(polygon[i], x, y);
    const auto [sine, cosine, product] = angleBetween(from, to, polygon[i] - polygon[previous]);
    const DoubleMask acute = cosine.value > splat(0);
    const Jet<N> share = choose(acute, sine, product - cosine) * orientation /
                         (choose(acute, product + cosine, sine) * product);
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
