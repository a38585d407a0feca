// The 3D mean value weights of a triangle, with their gradients.
#if defined(CEVIAN_MEAN_VALUE_TRIANGLE_JET_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CEVIAN_MEAN_VALUE_TRIANGLE_JET_INL_H
#undef CEVIAN_MEAN_VALUE_TRIANGLE_JET_INL_H
#else
#define CEVIAN_MEAN_VALUE_TRIANGLE_JET_INL_H
#endif

#include "interp/math/simd/jet-inl.h"
#include "interp/methods/summation/mesh/triangle-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {

/// The integrals of (1 - t) / r⁴ and t / r⁴ along an edge, and of 1 / r², for t from 0 to 1.
struct EdgeIntegrals {
  Doubles from, to, inverseSquare;
};

/// `sineSquared` is that of the spokes' cross product. The integral of 1 / r² is θ / sine; the
/// others follow from its derivatives by the spokes' three dot products.
HWY_INLINE EdgeIntegrals integralsAlong(const Vec3s& from, const Vec3s& to, Doubles sineSquared) {
  const Doubles cosine = dot(from, to), overCosine = splat(1) / cosine;
  const Doubles tangentSquared = sineSquared * overCosine * overCosine;
  Doubles series = splat(1.0 / 19);
  for (int k = 17; k >= 3; k -= 2) series = hn::NegMulAdd(series, tangentSquared, splat(1.0 / k));
  Doubles whole = hn::NegMulAdd(series, tangentSquared, splat(1)) * overCosine;
  Doubles middle = series * overCosine * overCosine * splat(0.5);  // Of t (1 - t) / r⁴.
  const DoubleMask isSmall = hn::And(cosine > splat(0), tangentSquared < splat(1.0 / 64));
  if (!all(isSmall)) {
    whole = hn::IfThenElse(isSmall, whole, angleOverSine(sineSquared, cosine));
    middle = hn::IfThenElse(isSmall, middle,
                            hn::NegMulAdd(cosine, whole, splat(1)) / (sineSquared + sineSquared));
  }
  const Doubles ends = hn::NegMulAdd(cosine, middle, whole * splat(0.5));
  return {middle + ends / dot(from, from), middle + ends / dot(to, to), whole};
}

/// By the divergence theorem, ∇w_i = I N_i / (2 area) + Σ N_e ∫ φ_i / r⁴ dt over the edges. Here I
/// is the integral of 1 / r⁴ over the triangle, and N_e the cross product of an edge's two spokes.
HWY_INLINE void setSlopes(const Triangle& triangle, const Vec3s& position, Jet<3> (&weights)[3]) {
  const Vec3s normal = splat(triangle.normal);
  Vec3s spokes[3], crosses[3];
  EdgeIntegrals edges[3];
  for (int i = 0; i < 3; ++i) spokes[i] = splat(triangle.corners[i]) - position;
  Doubles inPlane = splat(0), leastSide = splat(0), nearness = splat(0);
  for (int i = 0; i < 3; ++i) {
    const int from = (i + 1) % 3, to = (i + 2) % 3;
    crosses[i] = cross(spokes[from], splat(triangle.corners[to] - triangle.corners[from]));
    edges[i] = integralsAlong(spokes[from], spokes[to], dot(crosses[i], crosses[i]));
    const Doubles side = dot(crosses[i], normal), whole = edges[i].from + edges[i].to;
    inPlane = hn::MulAdd(side, whole, inPlane);
    leastSide = hn::Min(leastSide, side);
    nearness = hn::Max(nearness, whole / edges[i].inverseSquare);
  }
  // I is the sum of the weights over the height, which is 0/0 in the plane beside the triangle.
  const Doubles determinant = dot(spokes[0], normal), areaSquared = dot(normal, normal);
  const DoubleMask isBeside = hn::And(
      leastSide < splat(0), determinant * determinant * nearness < areaSquared * splat(1e-10));
  const Doubles integral = hn::IfThenElse(isBeside, inPlane * splat(-0.5),
                                          weights[0].value + weights[1].value + weights[2].value) /
                           hn::IfThenElse(isBeside, areaSquared, determinant);
  for (int i = 0; i < 3; ++i) {
    const int in = (i + 1) % 3, out = (i + 2) % 3;
    const Doubles a = edges[in].to, b = edges[out].from;
    weights[i].slope[0] = crosses[i].x * integral + crosses[in].x * a + crosses[out].x * b;
    weights[i].slope[1] = crosses[i].y * integral + crosses[in].y * a + crosses[out].y * b;
    weights[i].slope[2] = crosses[i].z * integral + crosses[in].z * a + crosses[out].z * b;
  }
}

/// N is 0 or 3.
template <int N>
HWY_NOINLINE void triangleJets(const Triangle& triangle, const PointVector& points,
                               Jet<N> (&weights)[3]) {
  const CornerWeights w = triangleWeights(triangle, points);
  weights[0] = constant<N>(w.first);
  weights[1] = constant<N>(w.second);
  weights[2] = constant<N>(w.third);
  if constexpr (N > 0) setSlopes(triangle, points.position, weights);
}

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
