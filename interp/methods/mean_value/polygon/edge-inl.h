// One edge's share of the 2D mean value weights.
#if defined(CEVIAN_MEAN_VALUE_EDGE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CEVIAN_MEAN_VALUE_EDGE_INL_H
#undef CEVIAN_MEAN_VALUE_EDGE_INL_H
#else
#define CEVIAN_MEAN_VALUE_EDGE_INL_H
#endif

#include "interp/math/simd/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {

/// From the points to one vertex.
struct Spoke {
  Doubles x, y, length;
};

HWY_INLINE Spoke spokeTo(Vec2 vertex, Doubles x, Doubles y) {
  const Doubles dx = splat(vertex.x) - x, dy = splat(vertex.y) - y;
  return {dx, dy, quickSqrt(hn::MulAdd(dx, dx, dy * dy))};
}

/// tan(α/2) / (r r') for the angle α between two spokes (Hormann 2004, equation 11). Times the
/// length of one spoke, it is the edge's weight for the other spoke's vertex. Not finite on the
/// edge. The paper's (r r' - D) / A cancels at small angles, where A / (r r' + D) takes over.
HWY_INLINE Doubles edgeShare(const Spoke& from, const Spoke& to, Vec2 edge) {
  // Crossing the shorter spoke with the edge keeps A accurate both near a vertex and far away.
  const DoubleMask fromIsShorter = from.length < to.length;
  const Doubles x = hn::IfThenElse(fromIsShorter, from.x, to.x);
  const Doubles y = hn::IfThenElse(fromIsShorter, from.y, to.y);
  const Doubles sine = hn::MulSub(x, splat(edge.y), y * splat(edge.x));
  const Doubles cosine = hn::MulAdd(from.x, to.x, from.y * to.y);
  const Doubles product = from.length * to.length, sum = product + hn::Abs(cosine);
  const DoubleMask acute = cosine > splat(0);
  return hn::IfThenElse(acute, sine, sum) / (hn::IfThenElse(acute, sum, sine) * product);
}

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
