// This folder holds the vector types of the kernels, and the choice of an instruction set.
//
// Vector types for the kernels, in which each lane is one point. Highway includes this file once
// per instruction set, hence the toggling guard.
#if defined(CEVIAN_SIMD_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CEVIAN_SIMD_LANES_INL_H
#undef CEVIAN_SIMD_LANES_INL_H
#else
#define CEVIAN_SIMD_LANES_INL_H
#endif

#include <hwy/highway.h>

#include <cstddef>

#include "interp/math/vec.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using DoubleTag = hn::ScalableTag<double>;
using Doubles = hn::Vec<DoubleTag>;
using DoubleMask = hn::Mask<DoubleTag>;
constexpr size_t kLanes = hn::MaxLanes(DoubleTag());

HWY_INLINE Doubles splat(double value) {
  return hn::Set(DoubleTag(), value);
}
HWY_INLINE Doubles load(const double* from) {
  return hn::LoadU(DoubleTag(), from);
}
HWY_INLINE void store(Doubles value, double* to) {
  hn::StoreU(value, DoubleTag(), to);
}
HWY_INLINE bool all(DoubleMask mask) {
  return hn::AllTrue(DoubleTag(), mask);
}
HWY_INLINE void addTo(double* sum, Doubles value) {
  store(load(sum) + value, sum);
}

/// The square root to an ulp or so. With AVX-512 this keeps the slow divider free for divisions.
HWY_INLINE Doubles quickSqrt(Doubles x) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  const Doubles guess = {_mm512_maskz_rsqrt14_pd(0xff, hn::Max(x, splat(1e-300)).raw)};
  Doubles root = x * guess, halfInverse = guess * splat(0.5);
  const Doubles residual = hn::NegMulAdd(root, halfInverse, splat(0.5));
  root = hn::MulAdd(root, residual, root);
  halfInverse = hn::MulAdd(halfInverse, residual, halfInverse);
  return hn::MulAdd(hn::NegMulAdd(root, root, x), halfInverse, root);
#else
  return hn::Sqrt(x);
#endif
}

/// One coordinate of up to kLanes row-major points. Spare lanes repeat the last point.
HWY_INLINE Doubles loadColumn(const double* first, size_t stride, size_t count) {
  double lanes[kLanes];
  for (size_t lane = 0; lane < kLanes; ++lane) {
    lanes[lane] = first[stride * (lane < count ? lane : count - 1)];
  }
  return load(lanes);
}

using FloatTag = hn::ScalableTag<float>;
using Floats = hn::Vec<FloatTag>;
constexpr size_t kFloatLanes = hn::MaxLanes(FloatTag());

HWY_INLINE Floats floats(float value) {
  return hn::Set(FloatTag(), value);
}
HWY_INLINE Floats loadFloats(const float* from) {
  return hn::LoadU(FloatTag(), from);
}
HWY_INLINE void storeFloats(Floats value, float* to) {
  hn::StoreU(value, FloatTag(), to);
}
HWY_INLINE float sumOfLanes(Floats value) {
  return hn::GetLane(hn::SumOfLanes(FloatTag(), value));
}

template <class Lanes>
struct Vec3Of {
  Lanes x, y, z;
};
using Vec3s = Vec3Of<Doubles>;
using Vec3f = Vec3Of<Floats>;

HWY_INLINE Vec3s splat(const Vec3& v) {
  return {splat(v.x), splat(v.y), splat(v.z)};
}
HWY_INLINE Vec3f floats(const std::array<float, 3>& v) {
  return {floats(v[0]), floats(v[1]), floats(v[2])};
}
template <class Lanes>
HWY_INLINE Vec3Of<Lanes> operator+(const Vec3Of<Lanes>& a, const Vec3Of<Lanes>& b) {
  return {a.x + b.x, a.y + b.y, a.z + b.z};
}
template <class Lanes>
HWY_INLINE Vec3Of<Lanes> operator-(const Vec3Of<Lanes>& a, const Vec3Of<Lanes>& b) {
  return {a.x - b.x, a.y - b.y, a.z - b.z};
}
template <class Lanes>
HWY_INLINE Lanes dot(const Vec3Of<Lanes>& a, const Vec3Of<Lanes>& b) {
  return hn::MulAdd(a.x, b.x, hn::MulAdd(a.y, b.y, a.z * b.z));
}
template <class Lanes>
HWY_INLINE Vec3Of<Lanes> cross(const Vec3Of<Lanes>& a, const Vec3Of<Lanes>& b) {
  return {hn::MulSub(a.y, b.z, a.z * b.y), hn::MulSub(a.z, b.x, a.x * b.z),
          hn::MulSub(a.x, b.y, a.y * b.x)};
}

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
