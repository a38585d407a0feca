// A triangle's weights in single precision, each way with an estimate of its error. That is not a
// number, or infinite, where the way does not apply.
#if defined(CEVIAN_MEAN_VALUE_NEAR_TRIANGLE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CEVIAN_MEAN_VALUE_NEAR_TRIANGLE_INL_H
#undef CEVIAN_MEAN_VALUE_NEAR_TRIANGLE_INL_H
#else
#define CEVIAN_MEAN_VALUE_NEAR_TRIANGLE_INL_H
#endif

#include <hwy/highway.h>

#include <hwy/contrib/math/math-inl.h>

#include <numbers>

#include "interp/math/prefetch.h"
#include "interp/math/quadrature.h"
#include "interp/math/simd/lanes-inl.h"
#include "interp/methods/guards.h"
#include "interp/methods/summation/tree/triangle_tree.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {

/// Speed only. A triangle's estimate lies further above its usual error than a node's does, so a
/// triangle may claim this many thresholds.
constexpr float kThresholdsInTriangle = 4;

HWY_INLINE void prefetchLeaf(const TriangleTree& tree, size_t leaf, size_t channels) {
  prefetch(&tree.leaves[leaf], 1);
  prefetch(&tree.cornerValues[3 * channels * leaf], 3 * channels);
}

template <class Rows>
HWY_INLINE Vec3f vectorAt(const Rows& rows, int first) {
  return {rows(first), rows(first + 1), rows(first + 2)};
}

/// The errors of many triangles together.
class TriangleErrors {
 public:
  /// Errors are squared in units of `usual`, to keep them within single precision.
  HWY_INLINE explicit TriangleErrors(Floats usual)
      : scale_(floats(1) / hn::Max(usual, floats(1e-30F))), squares_(floats(0)), sum_(floats(0)) {}

  HWY_INLINE void add(Floats error, Floats nearness) {
    squares_ = hn::MulAdd(error * scale_, error * scale_, squares_);
    sum_ = hn::MulAdd(error, nearness, sum_);
  }

  HWY_INLINE Floats total() const {
    return hn::Max(hn::Sqrt(squares_) / scale_, sum_ * floats(kGuards.alignedTriangleErrors));
  }
  /// The same over all lanes.
  HWY_INLINE float totalOfLanes() const {
    return std::max(std::sqrt(sumOfLanes(squares_)) / hn::GetLane(scale_),
                    sumOfLanes(sum_) * kGuards.alignedTriangleErrors);
  }

 private:
  Floats scale_, squares_, sum_;
};

/// Triangles as seen from points, with a pair in each lane. `rows(row)` reads a row of
/// NearTriangles into the lanes.
template <class Rows, SurfaceKernel Kernel>
class TriangleView {
 public:
  /// `toLeaf` leads from the points to the centres of the triangles' leaves.
  HWY_INLINE TriangleView(const Rows& rows, const Vec3f& toLeaf)
      : rows_(rows),
        toCentroid_(toLeaf + vectorAt(rows_, NearTriangles::kCentroid)),
        squared_(dot(toCentroid_, toCentroid_)),
        flux_(dot(toCentroid_, vectorAt(rows_, NearTriangles::kAreaVector))),
        inverse_(floats(1) / squared_) {}

  /// The squared ratio of its radius to its distance, up to where quadrature ends.
  HWY_INLINE Floats nearness() const {
    return hn::Min(rows_(NearTriangles::kRadiusSquared) * inverse_,
                   floats(kGuards.quadratureNearness));
  }

  HWY_INLINE Floats quadratureError() const {
    const Floats ratio = rows_(NearTriangles::kRadiusSquared) * inverse_;
    const Floats relative = hn::MulAdd(ratio * floats(kGuards.quadratureError), ratio,
                                       floats(kGuards.quadratureRounding));
    const Floats error =
        hn::MulAdd(hn::Abs(flux_), relative, rows_(NearTriangles::kRounding)) * falloff(inverse_);
    return hn::IfThenElse(ratio < floats(kGuards.quadratureNearness), error, floats(INFINITY));
  }

  /// Radon's rule. Its points lie on the lines from the centroid to the corners.
  HWY_INLINE void byQuadrature(Floats (&weights)[3]) const {
    constexpr auto kA = float(kRadonA.place), kB = float(kRadonB.place);
    constexpr auto kWeightA = float(kRadonA.weight), kWeightB = float(kRadonB.weight);
    constexpr float kAlongA = 1 - 3 * kA, kAlongB = 1 - 3 * kB;
    Floats along[3] = {dot(toCentroid_, vectorAt(rows_, NearTriangles::kFirstSpoke)),
                       dot(toCentroid_, vectorAt(rows_, NearTriangles::kSecondSpoke))};
    along[2] = hn::Neg(along[0] + along[1]);
    Floats shared = floats(float(kRadonCenterWeight / 3)) * falloff(inverse_);
#pragma GCC unroll 3
    for (int i = 0; i < 3; ++i) {
      const Floats spoke = rows_(NearTriangles::kSpokesSquared + i);
      const Floats toA = hn::MulAdd(along[i], floats(2 * kAlongA),
                                    hn::MulAdd(spoke, floats(kAlongA * kAlongA), squared_));
      const Floats toB = hn::MulAdd(along[i], floats(2 * kAlongB),
                                    hn::MulAdd(spoke, floats(kAlongB * kAlongB), squared_));
      const Floats both = floats(1) / (toA * toB), overA = both * toB, overB = both * toA;
      const Floats a = falloff(overA), b = falloff(overB);
      shared = hn::MulAdd(a, floats(kWeightA * kA), hn::MulAdd(b, floats(kWeightB * kB), shared));
      weights[i] = hn::MulAdd(a, floats(kWeightA * kAlongA), b * floats(kWeightB * kAlongB));
    }
    for (Floats& weight : weights) weight = (weight + shared) * flux_;
  }

  /// The closed form of triangleWeights() or doubleLayerJets(). Returns its error, which is all
  /// rounding.
  HWY_INLINE Floats byClosedForm(Floats (&weights)[3]) const {
    const Vec3f first = vectorAt(rows_, NearTriangles::kFirstSpoke),
                second = vectorAt(rows_, NearTriangles::kSecondSpoke);
    const Vec3f s0 = toCentroid_ + first, s1 = toCentroid_ + second,
                s2 = toCentroid_ - (first + second);
    if constexpr (Kernel == SurfaceKernel::kDoubleLayer)
      return asDoubleLayer(
          {s0, s1, s2}, {first, second, Vec3f{floats(0), floats(0), floats(0)} - (first + second)},
          weights);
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
    const Floats moved = hn::Abs(weights[0] + weights[1] + weights[2]) *
                         (floats(4) * rows_(NearTriangles::kRounding));
    return hn::MulAdd(own[0] + own[1] + own[2], floats(kGuards.closedFormRounding), moved) *
           hn::Abs(factor);
  }

  /// The closed form errs much only near the triangle's plane, and there quadrature may do better.
  /// Returns the error.
  HWY_INLINE Floats byClosedFormOrQuadrature(Floats allowed, Floats (&weights)[3]) const {
    const Floats error = byClosedForm(weights);
    const auto isGood = error <= allowed;
    if (HWY_LIKELY(hn::AllTrue(FloatTag(), isGood))) return error;
    Floats others[3];
    byQuadrature(others);
    for (int i = 0; i < 3; ++i) weights[i] = hn::IfThenElse(isGood, weights[i], others[i]);
    return hn::IfThenElse(isGood, error, quadratureError());
  }

  /// By quadrature, which is quicker, if that is good enough in every lane. Returns the error.
  HWY_INLINE Floats byEitherRule(Floats allowed, Floats (&weights)[3]) const {
    const Floats error = quadratureError();
    if (!hn::AllTrue(FloatTag(), error <= allowed))
      return byClosedFormOrQuadrature(allowed, weights);
    byQuadrature(weights);
    return error;
  }

 private:
  /// The kernel over the height, from one over the squared distance.
  static HWY_INLINE Floats falloff(Floats inverse) {
    return inverse * (Kernel == SurfaceKernel::kMeanValue ? inverse : hn::Sqrt(inverse));
  }

  /// `arms` lead from the centroid to the corners.
  HWY_INLINE Floats asDoubleLayer(const Vec3f (&spokes)[3], const Vec3f (&arms)[3],
                                  Floats (&weights)[3]) const {
    const Vec3f area = vectorAt(rows_, NearTriangles::kAreaVector);
    const Floats perArea = hn::Sqrt(floats(1) / dot(area, area)), height = flux_ * perArea;
    const Vec3f normal = {area.x * perArea, area.y * perArea, area.z * perArea};
    Floats lengths[3], offsets[3], logs[3];
    Vec3f edges[3];
    for (int i = 0; i < 3; ++i) lengths[i] = hn::Sqrt(dot(spokes[i], spokes[i]));
    const Floats product = lengths[0] * lengths[1] * lengths[2];
    Floats cosine = product, perimeter = floats(0), logSizes = floats(0);
#pragma GCC unroll 3
    for (int i = 0; i < 3; ++i) {
      const int from = (i + 1) % 3, to = (i + 2) % 3;
      edges[i] = arms[to] - arms[from];
      offsets[i] = dot(cross(spokes[from], edges[i]), normal);
      cosine = hn::MulAdd(dot(spokes[from], spokes[to]), lengths[i], cosine);
      const Floats side = hn::Sqrt(dot(edges[i], edges[i])), sum = lengths[from] + lengths[to];
      const Floats ratio = (sum + side) / hn::Max(sum - side, side * floats(0x1p-30F));
      logs[i] = hn::Log(FloatTag(), ratio) / side;
      perimeter = perimeter + side;
      logSizes = logSizes + ratio;
    }
    // In units of the product, so that the squares stay within single precision.
    const Floats perProduct = floats(1) / product, y = (flux_ + flux_) * perProduct,
                 x = cosine * perProduct;
    const Floats ySquared = hn::Max(y * y, floats(1e-30F));
    const Floats halfAngle = angleOverSine(ySquared, x) * y;
    const Floats halfHeight = height * floats(0.5F);
    Floats offsetSizes = floats(0);
#pragma GCC unroll 3
    for (int i = 0; i < 3; ++i) {
      Floats moment = floats(0);
      for (int e = 0; e < 3; ++e) moment = hn::MulAdd(dot(edges[i], edges[e]), logs[e], moment);
      weights[i] = hn::MulAdd(offsets[i], halfAngle, halfHeight * moment) * perArea;
      offsetSizes = offsetSizes + hn::Abs(offsets[i]);
    }
    // Rounding turns the solid angle most near an edge, and may put a point on the wrong side.
    const Floats moved = floats(8) * rows_(NearTriangles::kRounding) * perProduct;
    const Floats rounding = floats(kGuards.closedFormRounding / 4);
    const Floats turned = hn::MulAdd(moved, hn::Abs(x), rounding * hn::Abs(y) * floats(4)) /
                          hn::MulAdd(x, x, ySquared);
    const Floats error =
        hn::MulAdd(turned, offsetSizes, rounding * hn::Abs(halfHeight) * perimeter * logSizes) *
        perArea;
    const auto isInDoubt = hn::And(hn::Abs(y) < moved, x < floats(0x1p-10F));
    return hn::IfThenElse(isInDoubt, floats(INFINITY), error);
  }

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

  Rows rows_;
  Vec3f toCentroid_;
  Floats squared_, flux_, inverse_;
};

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
