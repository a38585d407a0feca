// One edge's share of the 2D mean value weights.
#if defined(CEVIAN_MEAN_VALUE_EDGE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CEVIAN_MEAN_VALUE_EDGE_INL_H
#undef CEVIAN_MEAN_VALUE_EDGE_INL_H
#else
#define CEVIAN_MEAN_VALUE_EDGE_INL_H
#endif

#include "interp/math/simd/jet-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {

// `Number` is Doubles for values alone, or a Jet for values with their derivatives.

/// The vector from each point to one vertex.
template <class Number>
struct Spoke {
  Number x, y, length;
};

template <class Number>
HWY_INLINE Spoke<Number> spokeTo(Vec2 vertex, const Number& x, const Number& y) {
  const Number dx = constantLike(x, vertex.x) - x, dy = constantLike(y, vertex.y) - y;
  return {dx, dy, root(mulAdd(dx, dx, dy * dy))};
}

/// The sine and cosine of the angle between two spokes, each times the product of their lengths.
template <class Number>
struct Angle {
  Number sine, cosine, product;
};

template <class Number>
HWY_INLINE Angle<Number> angleBetween(const Spoke<Number>& from, const Spoke<Number>& to,
                                      Vec2 edge) {
  // Crossing the shorter spoke with the edge keeps the sine accurate both near a vertex and far
  // away.
  const DoubleMask fromIsShorter = valueOf(from.length) < valueOf(to.length);
  const Number x = choose(fromIsShorter, from.x, to.x), y = choose(fromIsShorter, from.y, to.y);
  return {mulAdd(x, constantLike(x, edge.y), y * constantLike(y, -edge.x)),
          mulAdd(from.x, to.x, from.y * to.y), from.length * to.length};
}

/// tan(α/2) / (r r') for the angle α between two spokes (Hormann 2004, equation 11). Times the
/// length of one spoke, it is the edge's weight for the other spoke's vertex. Not finite on the
/// edge. The paper's (r r' - D) / A cancels at small angles, where A / (r r' + D) takes over.
template <class Number>
HWY_INLINE Number edgeShare(const Spoke<Number>& from, const Spoke<Number>& to, Vec2 edge) {
  const auto [sine, cosine, product] = angleBetween(from, to, edge);
  const Number sum = product + absolute(cosine);
  const DoubleMask acute = valueOf(cosine) > splat(0);
  return choose(acute, sine, sum) / (choose(acute, sum, sine) * product);
}

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
