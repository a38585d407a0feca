#if defined(CEVIAN_SIMD_HORNER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CEVIAN_SIMD_HORNER_INL_H
#undef CEVIAN_SIMD_HORNER_INL_H
#else
#define CEVIAN_SIMD_HORNER_INL_H
#endif

#include "interp/math/monomials.h"
#include "interp/math/simd/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {

/// A polynomial of `Degree` in the three variables `u`, by Horner's rule. `terms[termOf(a, b, c)]`
/// is a coefficient, and `Terms::mulAdd` multiplies and adds.
///
/// Within the recursion, it sums the terms that hold x^A y^B z^C and further powers only of the
/// variables from `Axis` on, over that monomial.
template <int Degree, int Axis = 0, int A = 0, int B = 0, int C = 0, class Terms, class Lanes>
HWY_INLINE Lanes horner(const Terms& terms, const Lanes (&u)[3]) {
  if constexpr (Axis == 3 || A + B + C == Degree) {
    return terms[termOf(A, B, C)];
  } else {
    return Terms::mulAdd(
        horner<Degree, Axis, A + int(Axis == 0), B + int(Axis == 1), C + int(Axis == 2)>(terms, u),
        u[Axis], horner<Degree, Axis + 1, A, B, C>(terms, u));
  }
}

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
