// The exact 3D mean value weights of triangles, for a vector of points.
#if defined(CEVIAN_MEAN_VALUE_TRIANGLE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CEVIAN_MEAN_VALUE_TRIANGLE_INL_H
#undef CEVIAN_MEAN_VALUE_TRIANGLE_INL_H
#else
#define CEVIAN_MEAN_VALUE_TRIANGLE_INL_H
#endif

#include <hwy/highway.h>

#include <hwy/contrib/math/math-inl.h>

#include <numbers>

#include "interp/math/simd/lanes-inl.h"
#include "interp/math/table.h"
#include "interp/methods/summation/mesh/double_layer-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {

// These guard the exact evaluator's digits, and reference_test.cpp holds them to it. See
// PointVector::leastHeightSquared for the first; beyond the second, in a mesh of unit size, a point
// always takes the careful way.
constexpr double kLeastHeightSquared = 1e-9, kFarOutsideSquared = 100;

struct PointVector {
  Vec3s position;  ///< At the soup's scale.
  /// Relative to a triangle's size and distance, the squared height over its plane below which the
  /// closed form would keep fewer than about 11 digits.
  Doubles leastHeightSquared;
};

HWY_INLINE PointVector scaledPoints(const TriangleSoup& soup, const Vec3s& points) {
  const Doubles scale = splat(soup.scale);
  const Vec3s position = {points.x * scale, points.y * scale, points.z * scale};
  // Far outside, the triangles' weights cancel each other, and every digit of each is needed.
  const Vec3s offset = position - splat(soup.center);
  return {position, hn::IfThenElse(dot(offset, offset) < splat(kFarOutsideSquared),
                                   splat(kLeastHeightSquared), splat(1e9))};
}

/// `count` is at least 1; lanes beyond it repeat the last point.
HWY_INLINE PointVector loadPoints(const TriangleSoup& soup, const double* points, size_t count) {
  return scaledPoints(soup, {loadColumn(points, 3, count), loadColumn(points + 1, 3, count),
                             loadColumn(points + 2, 3, count)});
}

/// atan(x) / x from x², to rounding for |x| <= 1/8.
HWY_INLINE Doubles atanOverArgument(Doubles squared) {
  Doubles sum = splat(1.0 / 17);
#pragma GCC unroll 8
  for (int k = 15; k >= 1; k -= 2) sum = hn::NegMulAdd(sum, squared, splat(1.0 / k));
  return sum;
}

/// atan2(sine, cosine) / sine.
HWY_INLINE Doubles angleOverSine(Doubles sineSquared, Doubles cosine) {
  const Doubles sine = hn::Sqrt(sineSquared);
  const Doubles acute = hn::Atan(DoubleTag(), sine / hn::Max(hn::Abs(cosine), splat(1e-150)));
  return hn::IfThenElse(cosine < splat(0), splat(std::numbers::pi) - acute, acute) / sine;
}

HWY_NOINLINE inline void mendLanes(const Triangle& triangle, const PointVector& points,
                                   DoubleMask sound, double (&weights)[3][kLanes]) {
  double x[kLanes], y[kLanes], z[kLanes], isSound[kLanes];
  store(points.position.x, x);
  store(points.position.y, y);
  store(points.position.z, z);
  store(hn::IfThenElseZero(sound, splat(1)), isSound);
  for (size_t lane = 0; lane < kLanes; ++lane) {
    if (isSound[lane] != 0) continue;
    const auto careful = carefulWeights(triangle, {x[lane], y[lane], z[lane]});
    for (int i = 0; i < 3; ++i) weights[i][lane] = careful[i];
  }
}

struct CornerWeights {
  Doubles first, second, third;
};

/// Ju et al. 2005, equations 8 and 9: w_i = N_i·m / det(s), with N_i the cross product of the other
/// two spokes and m = ½ Σ θ_i N_i / |N_i|. This form needs no unit vectors and, for the small
/// angles that most triangles of a large mesh subtend, no roots and only one division. It is 0/0 in
/// the triangle's plane; points near that go to carefulWeights.
HWY_INLINE CornerWeights triangleWeights(const Triangle& triangle, const PointVector& points) {
  const Vec3s s0 = splat(triangle.corners[0]) - points.position;
  const Vec3s s1 = splat(triangle.corners[1]) - points.position;
  const Vec3s s2 = splat(triangle.corners[2]) - points.position;
  const Vec3s normal = splat(triangle.normal);
  // Crossing with edges instead of spokes avoids cancellation on distant triangles.
  const Vec3s n2 = cross(s0, s1 - s0), n1 = cross(s2 - s0, s0), n0 = normal - n1 - n2;
  const Doubles determinant = dot(s0, normal);
  const Doubles g0 = dot(n0, n0), g1 = dot(n1, n1), g2 = dot(n2, n2);
  const Doubles d0 = dot(s1, s2), d1 = dot(s2, s0), d2 = dot(s0, s1);

  // 1 / (2 det) and the three 1 / d from one division.
  const Doubles d01 = d0 * d1, d2det = d2 * (determinant + determinant);
  const Doubles inverse = splat(1) / (d01 * d2det);
  const Doubles over01 = inverse * d2det, over2det = inverse * d01;
  const Doubles over0 = over01 * d1, over1 = over01 * d0;
  const Doubles over2 = over2det * (determinant + determinant);
  const Doubles t0 = g0 * over0 * over0, t1 = g1 * over1 * over1, t2 = g2 * over2 * over2;

  const Doubles size = splat(triangle.longestEdgeSquared);
  const DoubleMask sound =
      determinant * determinant > points.leastHeightSquared * size * size * (hn::Abs(d0) + size);
  Doubles c0, c1, c2, factor;
  if (HWY_LIKELY(all(hn::And(t0 + t1 + t2<splat(1.0 / 64), hn::Min(d0, d1)> splat(0))))) {
    c0 = atanOverArgument(t0) * over0;
    c1 = atanOverArgument(t1) * over1;
    c2 = atanOverArgument(t2) * over2;
    factor = over2det * d2;
  } else {
    c0 = angleOverSine(g0, d0);
    c1 = angleOverSine(g1, d1);
    c2 = angleOverSine(g2, d2);
    factor = splat(0.5) / determinant;
  }
  const Doubles g01 = dot(n0, n1), g12 = dot(n1, n2), g20 = dot(n2, n0);
  const CornerWeights w = {hn::MulAdd(c0, g0, hn::MulAdd(c1, g01, c2 * g20)) * factor,
                           hn::MulAdd(c1, g1, hn::MulAdd(c2, g12, c0 * g01)) * factor,
                           hn::MulAdd(c2, g2, hn::MulAdd(c0, g20, c1 * g12)) * factor};
  if (HWY_LIKELY(all(sound))) return w;

  double weights[3][kLanes];
  store(w.first, weights[0]);
  store(w.second, weights[1]);
  store(w.third, weights[2]);
  mendLanes(triangle, points, sound, weights);
  return {load(weights[0]), load(weights[1]), load(weights[2])};
}

HWY_INLINE CornerWeights doubleLayerWeights(const Triangle& triangle, const PointVector& points) {
  Jet<0> w[3];
  doubleLayerJets(triangle, points.position, w);
  return {w[0].value, w[1].value, w[2].value};
}

/// Adds triangles [begin, end) to `sums`: first the weight, then each channel's weighted value,
/// `stride` apart. `values` has three rows per triangle of the soup.
template <SurfaceKernel Kernel = SurfaceKernel::kMeanValue>
HWY_INLINE void addTriangles(const TriangleSoup& soup, const Table& values, size_t begin,
                             size_t end, const PointVector& points, double* sums, size_t stride) {
  const size_t channels = values.columns();
  const double* value = values.cells().data() + 3 * begin * channels;
  Doubles weightSum = splat(0);
  for (size_t t = begin; t < end; ++t, value += 3 * channels) {
    const CornerWeights w = Kernel == SurfaceKernel::kMeanValue
                                ? triangleWeights(soup.triangles[t], points)
                                : doubleLayerWeights(soup.triangles[t], points);
    weightSum = weightSum + (w.first + w.second + w.third);
    for (size_t c = 0; c < channels; ++c) {
      double* sum = sums + (c + 1) * stride;
      Doubles total = hn::MulAdd(w.first, splat(value[c]), load(sum));
      total = hn::MulAdd(w.second, splat(value[channels + c]), total);
      store(hn::MulAdd(w.third, splat(value[2 * channels + c]), total), sum);
    }
  }
  addTo(sums, weightSum);
}

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
