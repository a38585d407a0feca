// The exact double layer weights of a triangle, for a vector of points.
#if defined(CEVIAN_MEAN_VALUE_DOUBLE_LAYER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CEVIAN_MEAN_VALUE_DOUBLE_LAYER_INL_H
#undef CEVIAN_MEAN_VALUE_DOUBLE_LAYER_INL_H
#else
#define CEVIAN_MEAN_VALUE_DOUBLE_LAYER_INL_H
#endif

#include <hwy/highway.h>

#include <hwy/contrib/math/math-inl.h>

#include <numbers>

#include "interp/math/simd/jet-inl.h"
#include "interp/methods/summation/mesh/triangle.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {

/// atan2(sine, cosine).
template <int N>
HWY_INLINE Jet<N> angleOf(const Jet<N>& sine, const Jet<N>& cosine) {
  const Doubles y = sine.value, x = cosine.value;
  const Doubles acute = hn::Atan(DoubleTag(), hn::Abs(y) / hn::Max(hn::Abs(x), splat(1e-150)));
  const Doubles angle = hn::IfThenElse(x < splat(0), splat(std::numbers::pi) - acute, acute);
  Jet<N> result = constant<N>(hn::CopySign(angle, y));
  for (int k = 0; k < N; ++k)
    result.slope[k] = (x * sine.slope[k] - y * cosine.slope[k]) / (x * x + y * y);
  return result;
}

/// The integrals of each corner's hat function φ times (x - v)·n / |x - v|³. With h the height of
/// the triangle's plane, Ω its solid angle (van Oosterom and Strackee 1983) and L an edge's
/// integral of 1 / r, each is φ(foot) Ω - h ∇φ · Σ outward L. N is 0, or 3 for their gradients too.
template <int N>
HWY_NOINLINE void doubleLayerJets(const Triangle& triangle, const Vec3s& position,
                                  Jet<N> (&weights)[3]) {
  // On an edge L is infinite, but h is 0, and any tiny number gives the limit.
  constexpr double kTiny = 0x1p-300;
  using Spoke = Vec3Of<Jet<N>>;
  const auto along = [](const Spoke& spoke, Vec3 direction) HWY_ATTR {
    return spoke.x * direction.x + spoke.y * direction.y + spoke.z * direction.z;
  };
  const auto product = [](const Spoke& a, const Spoke& b)
                           HWY_ATTR { return a.x * b.x + a.y * b.y + a.z * b.z; };
  const double twiceArea = length(triangle.normal);
  const Vec3 normal = triangle.normal / twiceArea;
  Spoke spokes[3];
  Jet<N> lengths[3];
  Vec3 edges[3];  // Edge i lies opposite corner i.
  for (int i = 0; i < 3; ++i) {
    const Vec3 corner = triangle.corners[i];
    spokes[i] = {corner.x - variable<N>(position.x, 0), corner.y - variable<N>(position.y, 1),
                 corner.z - variable<N>(position.z, 2)};
    lengths[i] = root(product(spokes[i], spokes[i]) + kTiny);
    edges[i] = triangle.corners[(i + 2) % 3] - triangle.corners[(i + 1) % 3];
  }
  const Jet<N> height = along(spokes[0], normal);
  Jet<N> cosine = lengths[0] * lengths[1] * lengths[2], offsets[3], logs[3];
  Vec3 outward[3];
  for (int i = 0; i < 3; ++i) {
    const int from = (i + 1) % 3, to = (i + 2) % 3;
    const double side = length(edges[i]);
    outward[i] = cevian::cross(edges[i], normal) / side;
    offsets[i] = along(spokes[from], outward[i]);
    const Jet<N> inner = product(spokes[from], spokes[to]), outer = lengths[from] * lengths[to];
    cosine = cosine + inner * lengths[i];
    // Near the edge, the sum of the two products cancels, and a quotient takes over.
    const Jet<N> sineSquared = (offsets[i] * offsets[i] + height * height) * (side * side);
    const Jet<N> gap = choose(inner.value < splat(0), sineSquared / (outer - inner), outer + inner);
    const Jet<N> around = lengths[from] + lengths[to] + side;
    const Jet<N> ratio = around * around / (gap * 2 + kTiny);
    logs[i] = chain(ratio, hn::Log(DoubleTag(), ratio.value), splat(1) / ratio.value);
  }
  const Jet<N> solidAngle = angleOf(height * twiceArea, cosine) * 2;
  for (int i = 0; i < 3; ++i) {
    Jet<N> moment = logs[i];
    for (const int e : {(i + 1) % 3, (i + 2) % 3})
      moment = moment + logs[e] * cevian::dot(outward[i], outward[e]);
    weights[i] = (offsets[i] * solidAngle + height * moment) * (length(edges[i]) / twiceArea);
  }
}

/// The weights of either kernel for one point, which are accurate everywhere.
HWY_INLINE std::array<double, 3> carefulWeightsBy(SurfaceKernel kernel, const Triangle& triangle,
                                                  Vec3 point) {
  if (kernel == SurfaceKernel::kMeanValue) return carefulWeights(triangle, point);
  Jet<0> w[3];
  doubleLayerJets(triangle, splat(point), w);
  return {hn::GetLane(w[0].value), hn::GetLane(w[1].value), hn::GetLane(w[2].value)};
}

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
