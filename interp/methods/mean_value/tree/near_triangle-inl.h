// A triangle's weights in single precision, each way with an estimate of its error. That is not a
// number, or infinite, where the way does not apply.
#if defined(CEVIAN_MEAN_VALUE_NEAR_TRIANGLE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CEVIAN_MEAN_VALUE_NEAR_TRIANGLE_INL_H
#undef CEVIAN_MEAN_VALUE_NEAR_TRIANGLE_INL_H
#else
#define CEVIAN_MEAN_VALUE_NEAR_TRIANGLE_INL_H
#endif

#include <hwy/highway.h>

#include <numbers>

#include "interp/math/simd/lanes-inl.h"
#include "interp/math/triangle_rule.h"
#include "interp/methods/guards.h"
#include "interp/methods/mean_value/tree/near_triangle.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {

/// A triangle as seen from a vector of points.
class TriangleView {
 public:
  /// `toLeaf` leads from the points to the centre of the triangle's leaf.
  HWY_INLINE TriangleView(const NearTriangle& triangle, const Vec3f& toLeaf)
      : triangle_(triangle),
        toCentroid_(toLeaf + floats(triangle.centroid)),
        squared_(dot(toCentroid_, toCentroid_)),
        flux_(dot(toCentroid_, floats(triangle.areaVector))),
        inverse_(floats(1) / squared_) {}

  /// The squared ratio of its radius to its distance, up to where quadrature ends.
  HWY_INLINE Floats nearness() const {
    return hn::Min(floats(triangle_.radiusSquared) * inverse_, floats(kGuards.quadratureNearness));
  }

  HWY_INLINE Floats quadratureError() const {
    const Floats ratio = floats(triangle_.radiusSquared) * inverse_;
    const Floats relative = hn::MulAdd(ratio * floats(kGuards.quadratureError), ratio,
                                       floats(kGuards.quadratureRounding));
    const Floats error =
        hn::MulAdd(hn::Abs(flux_), relative, floats(triangle_.rounding)) * (inverse_ * inverse_);
    return hn::IfThenElse(ratio < floats(kGuards.quadratureNearness), error, floats(INFINITY));
  }

  /// Radon's rule. Its points lie on the lines from the centroid to the corners.
  HWY_INLINE void byQuadrature(Floats (&weights)[3]) const {
    constexpr auto kA = float(kRadonA.place), kB = float(kRadonB.place);
    constexpr auto kWeightA = float(kRadonA.weight), kWeightB = float(kRadonB.weight);
    constexpr float kAlongA = 1 - 3 * kA, kAlongB = 1 - 3 * kB;
    Floats along[3] = {dot(toCentroid_, floats(triangle_.spokes[0])),
                       dot(toCentroid_, floats(triangle_.spokes[1]))};
    along[2] = hn::Neg(along[0] + along[1]);
    Floats shared = floats(float(kRadonCenterWeight / 3)) * (inverse_ * inverse_);
    for (int i = 0; i < 3; ++i) {
      const Floats spoke = floats(triangle_.spokesSquared[i]);
      const Floats toA = hn::MulAdd(along[i], floats(2 * kAlongA),
                                    hn::MulAdd(spoke, floats(kAlongA * kAlongA), squared_));
      const Floats toB = hn::MulAdd(along[i], floats(2 * kAlongB),
                                    hn::MulAdd(spoke, floats(kAlongB * kAlongB), squared_));
      const Floats both = floats(1) / (toA * toB), overA = both * toB, overB = both * toA;
      const Floats a = overA * overA, b = overB * overB;
      shared = hn::MulAdd(a, floats(kWeightA * kA), hn::MulAdd(b, floats(kWeightB * kB), shared));
      weights[i] = hn::MulAdd(a, floats(kWeightA * kAlongA), b * floats(kWeightB * kAlongB));
    }
    for (Floats& weight : weights) weight = (weight + shared) * flux_;
  }

  /// The closed form of triangleWeights(). Returns its error, which is all rounding.
  HWY_INLINE Floats byClosedForm(Floats (&weights)[3]) const {
    const Vec3f first = floats(triangle_.spokes[0]), second = floats(triangle_.spokes[1]);
    const Vec3f s0 = toCentroid_ + first, s1 = toCentroid_ + second,
                s2 = toCentroid_ - (first + second);
    const Vec3f n0 = cross(s1, s2 - s1), n1 = cross(s2, s0 - s2), n2 = cross(s0, s1 - s0);
    const Floats g0 = dot(n0, n0), g1 = dot(n1, n1), g2 = dot(n2, n2);
    const Floats g01 = dot(n0, n1), g12 = dot(n1, n2), g20 = dot(n2, n0);
    const Floats c0 = angleOverSine(g0, dot(s1, s2)), c1 = angleOverSine(g1, dot(s2, s0)),
                 c2 = angleOverSine(g2, dot(s0, s1));
    const Floats factor = floats(0.25F) / flux_;
    const Floats own[3] = {c0 * g0, c1 * g1, c2 * g2};
    weights[0] = hn::MulAdd(c1, g01, hn::MulAdd(c2, g20, own[0])) * factor;
    weights[1] = hn::MulAdd(c2, g12, hn::MulAdd(c0, g01, own[1])) * factor;
    weights[2] = hn::MulAdd(c0, g20, hn::MulAdd(c1, g12, own[2])) * factor;
    const Floats moved =
        hn::Abs(weights[0] + weights[1] + weights[2]) * floats(4 * triangle_.rounding);
    return hn::MulAdd(own[0] + own[1] + own[2], floats(kGuards.closedFormRounding), moved) *
           hn::Abs(factor);
  }

 private:
  /// atan2(sine, cosine) / sine, by Abramowitz and Stegun 4.4.49.
  static HWY_INLINE Floats angleOverSine(Floats sineSquared, Floats cosine) {
    constexpr float kSeries[] = {0.0028662257F,  -0.0161657367F, 0.0429096138F,
                                 -0.0752896400F, 0.1065626393F,  -0.1420889944F,
                                 0.1999355085F,  -0.3333314528F, 1};
    const Floats sine = hn::Sqrt(sineSquared), run = hn::Abs(cosine);
    const Floats longer = hn::Max(sine, run), both = floats(1) / (longer * sine);
    const Floats x = hn::Min(sine, run) * sine * both, squared = x * x;
    Floats angle = floats(kSeries[0]);
#pragma GCC unroll 8
    for (int k = 1; k < 9; ++k) angle = hn::MulAdd(angle, squared, floats(kSeries[k]));
    angle = angle * x;
    angle = hn::IfThenElse(sine > run, floats(std::numbers::pi_v<float> / 2) - angle, angle);
    return hn::IfThenElse(cosine < floats(0), floats(std::numbers::pi_v<float>) - angle, angle) *
           (both * longer);
  }

  const NearTriangle& triangle_;
  Vec3f toCentroid_;
  Floats squared_, flux_, inverse_;
};

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
