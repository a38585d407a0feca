#include "interp/math/chebyshev/chebyshev_patch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "interp/math/chebyshev/chebyshev_kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "interp/math/simd/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {
namespace {

/// Two vectors of points at a time share the loads, and keep more products under way.
constexpr size_t kVectors = 2, kBlock = kVectors * kFloatLanes;
using Polynomials = Floats[kMostChebyshevOrder][kVectors];

HWY_INLINE void evaluatePolynomials(const ChebyshevGrid& grid, int axis,
                                    const double* HWY_RESTRICT points, Polynomials& t) {
  const int order = grid.orders[axis];
  const double center = grid.box.center()[axis], scale = order > 1 ? 2 / grid.box.size()[axis] : 0;
  float places[kBlock];
  for (size_t i = 0; i < kBlock; ++i) places[i] = float((points[i] - center) * scale);
  for (size_t v = 0; v < kVectors; ++v) {
    t[0][v] = floats(1);
    t[1][v] = loadFloats(places + v * kFloatLanes);
    for (int k = 2; k < order; ++k)
      t[k][v] = hn::MulSub(t[1][v] + t[1][v], t[k - 1][v], t[k - 2][v]);
  }
}

HWY_INLINE void sumGroup(const std::array<int, 3>& orders, int degree, const float* coefficients,
                         size_t stride, const Polynomials (&t)[3],
                         float (&out)[kChebyshevGroup][kBlock]) {
  Floats sums[kChebyshevGroup][kVectors];
  for (auto& column : sums) column[0] = column[1] = floats(0);
  for (int z = 0; z < orders[2]; ++z) {
    for (int y = 0; y < std::min(orders[1], degree + 1 - z); ++y) {
      const float* term = coefficients + (z * orders[1] + y) * orders[0] * stride;
      const Floats across[kVectors] = {t[1][y][0] * t[2][z][0], t[1][y][1] * t[2][z][1]};
      for (int x = 0; x < std::min(orders[0], degree + 1 - z - y); ++x, term += stride) {
        const Floats first = t[0][x][0] * across[0], second = t[0][x][1] * across[1];
#pragma GCC unroll 4
        for (size_t c = 0; c < kChebyshevGroup; ++c) {
          sums[c][0] = hn::MulAdd(floats(term[c]), first, sums[c][0]);
          sums[c][1] = hn::MulAdd(floats(term[c]), second, sums[c][1]);
        }
      }
    }
  }
#pragma GCC unroll 4
  for (size_t c = 0; c < kChebyshevGroup; ++c) {
    storeFloats(sums[c][0], out[c]);
    storeFloats(sums[c][1], out[c] + kFloatLanes);
  }
}

}  // namespace

void sumChebyshevSeriesKernel(const ChebyshevGrid& grid, std::span<const float> coefficients,
                              int degree, const Columns& points, Columns& out) {
  const size_t stride = coefficients.size() / grid.size();
  Polynomials t[3];
  for (size_t first = 0; first < points.stride(); first += kBlock) {
    for (int axis = 0; axis < 3; ++axis)
      evaluatePolynomials(grid, axis, points[axis] + first, t[axis]);
    for (size_t group = 0; group < stride; group += kChebyshevGroup) {
      float sums[kChebyshevGroup][kBlock];
      sumGroup(grid.orders, degree, &coefficients[group], stride, t, sums);
      for (size_t c = group; c < std::min(out.columns(), group + kChebyshevGroup); ++c) {
        std::copy_n(sums[c - group], kBlock, out[c] + first);
      }
    }
  }
}

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cevian {

HWY_EXPORT(sumChebyshevSeriesKernel);

void sumChebyshevSeries(const ChebyshevGrid& grid, std::span<const float> coefficients, int degree,
                        const Columns& points, Columns& out) {
  HWY_DYNAMIC_DISPATCH(sumChebyshevSeriesKernel)(grid, coefficients, degree, points, out);
}

}  // namespace cevian
#endif
