#include "interp/methods/summation/tree/expansion.h"

#include <algorithm>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "interp/methods/summation/tree/expansion.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "interp/math/simd/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {
namespace {

constexpr size_t kGroup = Moments::kGroup;
/// The moments are of derivatives, which are a degree lower.
constexpr size_t kLowerTerms = termsTo(kDegree - 1);

/// A lane for each of some columns of a group.
using GroupTag = hn::CappedTag<double, kGroup>;
using Group = hn::Vec<GroupTag>;
constexpr size_t kGroupLanes = hn::MaxLanes(GroupTag());

HWY_INLINE Group everyLane(double value) {
  return hn::Set(GroupTag(), value);
}
HWY_INLINE Group loadGroup(const double* from) {
  return hn::LoadU(GroupTag(), from);
}
HWY_INLINE void addProduct(Group a, Group b, double* sum) {
  hn::StoreU(hn::MulAdd(a, b, loadGroup(sum)), GroupTag(), sum);
}

constexpr int degreeOf(size_t term) {
  return kExponents[term][0] + kExponents[term][1] + kExponents[term][2];
}

/// The term whose exponent along the axis differs by `step`.
constexpr size_t neighborOf(size_t term, int axis, int step) {
  Exponents e = kExponents[term];
  e[axis] += step;
  return termOf(e[0], e[1], e[2]);
}

/// For each monomial but the first, an axis and the lower monomial whose product it is.
constexpr auto kFactors = [] {
  std::array<std::pair<int, size_t>, kLowerTerms> factors = {};
  for (size_t term = 1; term < kLowerTerms; ++term) {
    const int axis = kExponents[term][0] > 0 ? 0 : kExponents[term][1] > 0 ? 1 : 2;
    factors[term] = {axis, neighborOf(term, axis, -1)};
  }
  return factors;
}();

constexpr size_t kStepsInShift = kTerms * kDegree / 4;
/// A shift along an axis adds the offset times the second term to the first, pair after pair, as
/// the rows of Pascal's triangle arise.
constexpr auto kShiftSteps = [] {
  std::array<std::array<std::pair<uint8_t, uint8_t>, kStepsInShift>, 3> steps = {};
  for (int axis = 0; axis < 3; ++axis) {
    size_t count = 0;
    for (int row = 1; row <= kDegree; ++row) {
      for (size_t term = kTerms; term-- > 0;) {
        if (kExponents[term][axis] >= row)
          steps[axis][count++] = {uint8_t(term), uint8_t(neighborOf(term, axis, -1))};
      }
    }
  }
  return steps;
}();

/// The series holds factor × u^to y^from.
struct KernelEntry {
  uint32_t to, from;
  double factor;
};

struct KernelSeries {
  /// Sorted by `to`. The spare entries after them are zero, so the last `to` also ends in a change.
  std::array<KernelEntry, kTerms * kTerms / 8> entries;
  size_t count;
};

/// The series of -1 / (p r^p), by Gegenbauer's recurrence:
/// k Q_k = -(2k + p - 2) (u·y) Q_{k-1} - (k + p - 2) |u|² |y|² Q_{k-2}.
constexpr KernelSeries listKernel(double power) {
  double factors[kTerms][kTerms] = {{-1 / power}};
  KernelSeries series = {};
  for (uint32_t u = 0; u < kTerms; ++u) {
    const int degree = degreeOf(u);
    const double toNext = (2 * degree + power) / (degree + 1),
                 toSecond = (degree + power) / (degree + 2);
    for (uint32_t y = 0; y < kTerms; ++y) {
      const double factor = factors[u][y];
      if (factor == 0) continue;
      series.entries[series.count++] = {u, y, factor};
      for (int i = 0; i < 3 && u < kLowerTerms; ++i) {
        factors[neighborOf(u, i, 1)][neighborOf(y, i, 1)] -= toNext * factor;
        for (int j = 0; j < 3 && u < termsTo(kDegree - 2); ++j)
          factors[neighborOf(u, i, 2)][neighborOf(y, j, 2)] -= toSecond * factor;
      }
    }
  }
  return series;
}

/// The compiler knows the series, and so unrolls its products without a look-up or a branch.
template <SurfaceKernel Kernel>
HWY_NOINLINE void applySeries(const double* moments, double radius, float (&sums)[kTerms][kGroup]) {
  static constexpr KernelSeries kSeries = listKernel(Kernel == SurfaceKernel::kMeanValue ? 2 : 1);
  using FewFloats = hn::Rebind<float, GroupTag>;
  double scales[kDegree + 1] = {1};
  for (int degree = 1; degree <= kDegree; ++degree) scales[degree] = scales[degree - 1] / radius;
  for (size_t lane = 0; lane < kGroup; lane += kGroupLanes) {
    Group sum = hn::Zero(GroupTag());
#pragma GCC unroll 400
    for (size_t i = 0; i < kSeries.count; ++i) {
      const auto [to, from, factor] = kSeries.entries[i];
      sum = hn::MulAdd(loadGroup(moments + from * kGroup + lane), everyLane(factor), sum);
      if (kSeries.entries[i + 1].to == to) continue;
      hn::StoreU(hn::DemoteTo(FewFloats(), sum * everyLane(scales[degreeOf(to)])), FewFloats(),
                 sums[to] + lane);
      sum = hn::Zero(GroupTag());
    }
  }
}

/// Radon's rule, as in AreaRule, with a point of no weight to fill whole vectors.
struct RadonRule {
  static constexpr double kA = kRadonA.place, kB = kRadonB.place;
  static constexpr double u[] = {1.0 / 3, kA, 1 - 2 * kA, kA, kB, 1 - 2 * kB, kB, 0};
  static constexpr double v[] = {1.0 / 3, 1 - 2 * kA, kA, kA, 1 - 2 * kB, kB, kB, 0};
  static constexpr double weights[] = {kRadonCenterWeight, kRadonA.weight, kRadonA.weight,
                                       kRadonA.weight,     kRadonB.weight, kRadonB.weight,
                                       kRadonB.weight};
  static_assert(kDegree <= 5, "the moments' integrands need a rule of their degree");
};

/// ∫ f y^α n dA for a group of columns.
struct Integrals {
  /// `weighted` has each column's f at the rule's points, times their weights.
  template <size_t Count, class Rule>
  HWY_INLINE void add(const Triangle& triangle, Vec3 center, const Rule& rule,
                      const double (&weighted)[Count][kGroup]) {
    constexpr size_t kPadded = (Count + kLanes - 1) / kLanes * kLanes;
    const auto& [a, b, c] = triangle.corners;
    alignas(64) double monomials[kLowerTerms][kPadded], y[3][kPadded];
    for (int axis = 0; axis < 3; ++axis) {
      const double start = (a - center)[axis], byU = (b - a)[axis], byV = (c - a)[axis];
      for (size_t q = 0; q < kPadded; ++q) y[axis][q] = start + byU * rule.u[q] + byV * rule.v[q];
    }
    for (size_t q = 0; q < kPadded; q += kLanes) {
      store(splat(1), monomials[0] + q);
#pragma GCC unroll 35
      for (size_t term = 1; term < kLowerTerms; ++term) {
        const auto [axis, lower] = kFactors[term];
        store(load(monomials[lower] + q) * load(y[axis] + q), monomials[term] + q);
      }
    }
    const Vec3 area = triangle.normal * 0.5;
    for (size_t lane = 0; lane < kGroup; lane += kGroupLanes) {
      Group values[Count];
      for (size_t q = 0; q < Count; ++q) values[q] = loadGroup(weighted[q] + lane);
      for (size_t term = 0; term < kLowerTerms; ++term) {
        Group sum = everyLane(monomials[term][0]) * values[0];
#pragma GCC unroll 16
        for (size_t q = 1; q < Count; ++q)
          sum = hn::MulAdd(everyLane(monomials[term][q]), values[q], sum);
        addProduct(sum, everyLane(area.x), sums[term][0] + lane);
        addProduct(sum, everyLane(area.y), sums[term][1] + lane);
        addProduct(sum, everyLane(area.z), sums[term][2] + lane);
      }
    }
  }

  alignas(32) double sums[kLowerTerms][3][kGroup] = {};
};

}  // namespace

/// For the group that starts at `firstColumn`. `center` is at the soup's scale.
void triangleMomentsKernel(const TriangleSoup& soup, const Table& values,
                           const Residuals& residuals, size_t begin, size_t end, Vec3 center,
                           size_t firstColumn, double* moments) {
  const size_t used = std::min(kGroup, values.columns() + 1 - firstColumn);
  Integrals integrals;
  for (size_t t = begin; t < end; ++t) {
    double corners[3][kGroup] = {}, linear[std::size(RadonRule::weights)][kGroup];
    for (size_t i = 0; i < 3; ++i) {
      for (size_t lane = 0, column = firstColumn; lane < used; ++lane, ++column)
        corners[i][lane] = column == 0 ? 1 : values(3 * t + i, column - 1);
    }
    for (size_t lane = 0; lane < kGroup; lane += kGroupLanes) {
      const Group start = loadGroup(corners[0] + lane), byU = loadGroup(corners[1] + lane) - start,
                  byV = loadGroup(corners[2] + lane) - start;
      for (size_t q = 0; q < std::size(linear); ++q) {
        const Group value = hn::MulAdd(byU, everyLane(RadonRule::u[q]),
                                       hn::MulAdd(byV, everyLane(RadonRule::v[q]), start));
        hn::StoreU(value * everyLane(RadonRule::weights[q]), GroupTag(), linear[q] + lane);
      }
    }
    integrals.add(soup.triangles[t], center, RadonRule(), linear);
    if (!residuals || residuals(t, 0) == nullptr) continue;
    double rest[kRulePoints][kGroup] = {};
    for (size_t lane = firstColumn == 0 ? 1 : 0; lane < used; ++lane) {
      const std::array<float, kRulePoints>& own = *residuals(t, firstColumn + lane - 1);
      for (size_t q = 0; q < kRulePoints; ++q) rest[q][lane] = own[q];
    }
    integrals.add(soup.triangles[t], center, kTriangleRule, rest);
  }
  std::fill_n(moments, kTerms * kGroup, 0.0);
  for (size_t lane = 0; lane < kGroup; lane += kGroupLanes) {
#pragma GCC unroll 35
    for (size_t term = 0; term < kLowerTerms; ++term) {
#pragma GCC unroll 3
      for (int axis = 0; axis < 3; ++axis) {
        addProduct(loadGroup(integrals.sums[term][axis] + lane),
                   everyLane(kExponents[term][axis] + 1),
                   moments + neighborOf(term, axis, 1) * kGroup + lane);
      }
    }
  }
}

void shiftMomentsKernel(Vec3 offset, double* moments) {
  for (double* lanes = moments; lanes < moments + kGroup; lanes += kGroupLanes) {
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; ++axis) {
      const Group step = everyLane(offset[axis]);
#pragma GCC unroll 70
      for (size_t i = 0; i < kStepsInShift; ++i) {
        const auto [to, from] = kShiftSteps[axis][i];
        addProduct(loadGroup(lanes + from * kGroup), step, lanes + to * kGroup);
      }
    }
  }
}

void writePolynomialsKernel(SurfaceKernel kernel, const double* moments, size_t columns,
                            double radius, float* coefficients) {
  float sums[kTerms][kGroup];
  (kernel == SurfaceKernel::kMeanValue
       ? applySeries<SurfaceKernel::kMeanValue>
       : applySeries<SurfaceKernel::kDoubleLayer>)(moments, radius, sums);
  for (size_t c = 0; c < columns; ++c) {
    for (size_t term = 0; term < kTerms; ++term) coefficients[c * kTerms + term] = sums[term][c];
  }
}

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cevian {

HWY_EXPORT(triangleMomentsKernel);
HWY_EXPORT(shiftMomentsKernel);
HWY_EXPORT(writePolynomialsKernel);

void Moments::setToTriangles(const TriangleSoup& soup, const Table& values,
                             const Residuals& residuals, size_t begin, size_t end, Vec3 center) {
  for (size_t first = 0; first < columns_; first += kGroup) {
    HWY_DYNAMIC_DISPATCH(triangleMomentsKernel)
    (soup, values, residuals, begin, end, soup.center + center, first, &moments_[first * kTerms]);
  }
}

void Moments::shift(Vec3 offset) {
  for (size_t first = 0; first < columns_; first += kGroup)
    HWY_DYNAMIC_DISPATCH(shiftMomentsKernel)(offset, &moments_[first * kTerms]);
}

void Moments::add(const Moments& other) {
  for (size_t i = 0; i < moments_.size(); ++i) moments_[i] += other.moments_[i];
}

void Moments::writePolynomials(SurfaceKernel kernel, double radius, float* coefficients) const {
  for (size_t first = 0; first < columns_; first += kGroup) {
    HWY_DYNAMIC_DISPATCH(writePolynomialsKernel)
    (kernel, &moments_[first * kTerms], std::min(kGroup, columns_ - first), radius,
     coefficients + first * kTerms);
  }
}

}  // namespace cevian
#endif
