// Numbers that carry their derivatives, so that one kernel gives both weights and gradients.
#if defined(CEVIAN_SIMD_JET_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CEVIAN_SIMD_JET_INL_H
#undef CEVIAN_SIMD_JET_INL_H
#else
#define CEVIAN_SIMD_JET_INL_H
#endif

#include <algorithm>
#include <span>
#include <vector>

#include "interp/math/simd/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {

/// A value and its derivatives along N axes.
template <int N>
struct Jet {
  Doubles value;
  Doubles slope[N > 0 ? N : 1];
};

template <int N>
HWY_INLINE Jet<N> constant(Doubles value) {
  Jet<N> result;
  result.value = value;
  for (Doubles& slope : result.slope) slope = splat(0);
  return result;
}

/// A coordinate of the points.
template <int N>
HWY_INLINE Jet<N> variable(Doubles value, int axis) {
  Jet<N> result = constant<N>(value);
  if (axis < N) result.slope[axis] = splat(1);
  return result;
}

/// The chain rule, for a function with this value and derivative.
template <int N>
HWY_INLINE Jet<N> chain(Jet<N> a, Doubles value, Doubles derivative) {
  a.value = value;
  for (int k = 0; k < N; ++k) a.slope[k] = a.slope[k] * derivative;
  return a;
}

template <int N>
HWY_INLINE Jet<N> operator+(Jet<N> a, const Jet<N>& b) {
  a.value = a.value + b.value;
  for (int k = 0; k < N; ++k) a.slope[k] = a.slope[k] + b.slope[k];
  return a;
}

template <int N>
HWY_INLINE Jet<N> operator-(Jet<N> a, const Jet<N>& b) {
  a.value = a.value - b.value;
  for (int k = 0; k < N; ++k) a.slope[k] = a.slope[k] - b.slope[k];
  return a;
}

template <int N>
HWY_INLINE Jet<N> operator*(Jet<N> a, const Jet<N>& b) {
  for (int k = 0; k < N; ++k) a.slope[k] = hn::MulAdd(a.slope[k], b.value, a.value * b.slope[k]);
  a.value = a.value * b.value;
  return a;
}

template <int N>
HWY_INLINE Jet<N> operator/(Jet<N> a, const Jet<N>& b) {
  a.value = a.value / b.value;
  const Doubles inverse = splat(1) / b.value;
  for (int k = 0; k < N; ++k) a.slope[k] = hn::NegMulAdd(a.value, b.slope[k], a.slope[k]) * inverse;
  return a;
}

template <int N>
HWY_INLINE Jet<N> operator*(const Jet<N>& a, double b) {
  return chain(a, a.value * splat(b), splat(b));
}

template <int N>
HWY_INLINE Jet<N> operator+(Jet<N> a, double b) {
  a.value = a.value + splat(b);
  return a;
}

template <int N>
HWY_INLINE Jet<N> operator-(double a, const Jet<N>& b) {
  return constant<N>(splat(a)) - b;
}

template <int N>
HWY_INLINE Jet<N> root(const Jet<N>& a) {
  const Doubles value = quickSqrt(a.value);
  return chain(a, value, splat(0.5) / value);
}

template <int N>
HWY_INLINE Jet<N> choose(DoubleMask mask, Jet<N> yes, const Jet<N>& no) {
  yes.value = hn::IfThenElse(mask, yes.value, no.value);
  for (int k = 0; k < N; ++k) yes.slope[k] = hn::IfThenElse(mask, yes.slope[k], no.slope[k]);
  return yes;
}

template <int N>
HWY_INLINE Jet<N> mulAdd(const Jet<N>& a, const Jet<N>& b, const Jet<N>& c) {
  return a * b + c;
}

template <int N>
HWY_INLINE Jet<N> absolute(const Jet<N>& a) {
  return choose(a.value > splat(0), a, a * -1.0);
}

template <int N>
HWY_INLINE Jet<N> constantLike(const Jet<N>&, double value) {
  return constant<N>(splat(value));
}

template <int N>
HWY_INLINE Doubles valueOf(const Jet<N>& a) {
  return a.value;
}

// The same for plain numbers, so that one formula can serve both kinds.

HWY_INLINE Doubles root(Doubles a) {
  return quickSqrt(a);
}
HWY_INLINE Doubles choose(DoubleMask mask, Doubles yes, Doubles no) {
  return hn::IfThenElse(mask, yes, no);
}
HWY_INLINE Doubles mulAdd(Doubles a, Doubles b, Doubles c) {
  return hn::MulAdd(a, b, c);
}
HWY_INLINE Doubles absolute(Doubles a) {
  return hn::Abs(a);
}
HWY_INLINE Doubles constantLike(Doubles, double value) {
  return splat(value);
}
HWY_INLINE Doubles valueOf(Doubles a) {
  return a;
}

/// Vectors may need more alignment than an allocator gives, so these are kept as doubles.
template <int N>
class JetArray {
 public:
  explicit JetArray(size_t size) : cells_(size * kStride) {}

  size_t size() const { return cells_.size() / kStride; }
  /// Resizes the array, and sets all of it to zero.
  void assign(size_t size) { cells_.assign(size * kStride, 0.0); }
  double& value(size_t index, size_t lane) { return cells_[index * kStride + lane]; }
  void clear() { std::ranges::fill(cells_, 0.0); }

  HWY_INLINE Jet<N> operator[](size_t index) const {
    Jet<N> result = constant<N>(load(&cells_[index * kStride]));
    for (int k = 0; k < N; ++k) result.slope[k] = load(&cells_[index * kStride + (k + 1) * kLanes]);
    return result;
  }

  HWY_INLINE void set(size_t index, const Jet<N>& jet) {
    store(jet.value, &cells_[index * kStride]);
    for (int k = 0; k < N; ++k) store(jet.slope[k], &cells_[index * kStride + (k + 1) * kLanes]);
  }

  HWY_INLINE void add(size_t index, const Jet<N>& jet) { set(index, (*this)[index] + jet); }

  /// Writes a row for each of `count` lanes, from the elements from `first` on: their values, or
  /// for N > 0 their gradients times `scale`.
  void writeRows(size_t first, size_t count, double scale, double* rows) const {
    for (size_t lane = 0; lane < count; ++lane) {
      for (size_t at = first * kStride + lane; at < cells_.size(); at += kStride) {
        if (N == 0) *rows++ = cells_[at];
        for (int k = 0; k < N; ++k) *rows++ = cells_[at + (k + 1) * kLanes] * scale;
      }
    }
  }

 private:
  static constexpr size_t kStride = (N + 1) * kLanes;
  std::vector<double> cells_;
};

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
