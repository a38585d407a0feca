#include "interp/math/chebyshev/cell_polynomial.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "interp/math/chebyshev/cell_polynomial.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "interp/math/simd/horner-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {
namespace {

/// Coefficients that are `Stride` apart. Each fills all lanes, or else the lanes are adjacent ones.
template <class Tag, size_t Stride, bool FillsLanes>
struct CellTerms {
  using Lanes = hn::Vec<Tag>;

  HWY_INLINE Lanes operator[](size_t term) const {
    return FillsLanes ? hn::Set(Tag(), first[term * Stride])
                      : hn::LoadU(Tag(), first + term * Stride);
  }
  static HWY_INLINE Lanes mulAdd(Lanes a, Lanes b, Lanes c) { return hn::MulAdd(a, b, c); }

  HWY_INLINE Lanes sum(int degree, const Lanes (&u)[3]) const {
    static_assert(CellPolynomial::kMostDegree == 7);
    switch (degree) {
      case 2:
        return horner<2>(*this, u);
      case 3:
        return horner<3>(*this, u);
      case 4:
        return horner<4>(*this, u);
      case 5:
        return horner<5>(*this, u);
      case 6:
        return horner<6>(*this, u);
      default:
        return horner<7>(*this, u);
    }
  }

  const float* first;
};

using RunTag = hn::CappedTag<float, CellPolynomial::kRun>;
using RunLanes = hn::Vec<RunTag>;
constexpr size_t kRunLanes = hn::MaxLanes(RunTag());

HWY_NOINLINE RunLanes sumRun(const float* terms, int degree, size_t lanes, RunLanes x, RunLanes y,
                             RunLanes z) {
  const RunLanes u[] = {x, y, z};
  return lanes == 1 ? CellTerms<RunTag, 1, true>{terms}.sum(degree, u)
                    : CellTerms<RunTag, 4, true>{terms}.sum(degree, u);
}

}  // namespace

void cellAtPointKernel(const float* terms, int degree, size_t lanes,
                       const std::array<float, 3>& place, float* out) {
  if (lanes == 1) {
    using Tag = hn::CappedTag<float, 1>;
    const hn::Vec<Tag> u[] = {hn::Set(Tag(), place[0]), hn::Set(Tag(), place[1]),
                              hn::Set(Tag(), place[2])};
    *out = hn::GetLane(CellTerms<Tag, 1, true>{terms}.sum(degree, u));
    return;
  }
  using Tag = hn::CappedTag<float, 4>;
  const hn::Vec<Tag> u[] = {hn::Set(Tag(), place[0]), hn::Set(Tag(), place[1]),
                            hn::Set(Tag(), place[2])};
  for (size_t lane = 0; lane < 4; lane += hn::MaxLanes(Tag()))
    hn::StoreU(CellTerms<Tag, 4, false>{terms + lane}.sum(degree, u), Tag(), out + lane);
}

void cellAtPlacesKernel(const float* terms, int degree, size_t lanes,
                        const CellPolynomial::Run* places, float* out) {
  for (size_t first = 0; first < CellPolynomial::kRun; first += kRunLanes) {
    const auto at = [&](int axis) HWY_ATTR { return hn::LoadU(RunTag(), &places[axis][first]); };
    hn::StoreU(sumRun(terms, degree, lanes, at(0), at(1), at(2)), RunTag(), out + first);
  }
}

void cellAlongLineKernel(const float* terms, int degree, size_t lanes, const float* start,
                         const float* step, float* out) {
  static constexpr CellPolynomial::Run kCounts = {1, 2, 3, 4, 5, 6, 7, 8};
  for (size_t first = 0; first < kCounts.size(); first += kRunLanes) {
    const auto at = [&](int axis) HWY_ATTR {
      return hn::MulAdd(hn::LoadU(RunTag(), &kCounts[first]), hn::Set(RunTag(), step[axis]),
                        hn::Set(RunTag(), start[axis]));
    };
    hn::StoreU(sumRun(terms, degree, lanes, at(0), at(1), at(2)), RunTag(), out + first);
  }
}

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cevian {

HWY_EXPORT(cellAtPointKernel);
HWY_EXPORT(cellAtPlacesKernel);
HWY_EXPORT(cellAlongLineKernel);

CellPolynomial::CellPolynomial(const ChebyshevPatch& patch) : degree_(std::max(patch.degree(), 2)) {
  const Table powers = patch.powers();
  columns_ = powers.columns();
  size_ = (columns_ + lanes() - 1) / lanes() * lanes() * termsTo(degree_);
  coefficients_ = std::make_unique<float[]>(size_);
  for (size_t c = 0; c < columns_; ++c) {
    const size_t first = firstOf(c) - coefficients_.get();
    for (size_t term = 0; term < powers.rows(); ++term)
      coefficients_[first + term * lanes()] = float(powers(term, c));
  }
}

const float* CellPolynomial::firstOf(size_t column) const {
  return coefficients_.get() + column / 4 * 4 * termsTo(degree_) + column % 4;
}

void CellPolynomial::evaluate(const std::array<float, 3>& place, std::span<double> out) const {
  for (size_t first = 0; first < columns_; first += 4) {
    float values[4];
    HWY_DYNAMIC_DISPATCH(cellAtPointKernel)(firstOf(first), degree_, lanes(), place, values);
    for (size_t c = first; c < std::min<size_t>(columns_, first + 4); ++c)
      out[c] = values[c - first];
  }
}

void CellPolynomial::evaluate(const std::array<float, 3>& start, const std::array<float, 3>& step,
                              size_t firstColumn, std::span<Run> out) const {
  for (size_t i = 0; i < out.size(); ++i) {
    HWY_DYNAMIC_DISPATCH(cellAlongLineKernel)
    (firstOf(firstColumn + i), degree_, lanes(), start.data(), step.data(), out[i].data());
  }
}

Vec3 CellPolynomial::gradient(Vec3 place, size_t column) const {
  // Central differences, which fill one run. Their step leaves 1e-4 of the third derivative, and
  // about as much rounding.
  constexpr float kStep = 1.0F / 64;
  const auto [x, y, z] = toFloats(place);
  const Run places[] = {{x + kStep, x - kStep, x, x, x, x, x, x},
                        {y, y, y + kStep, y - kStep, y, y, y, y},
                        {z, z, z, z, z + kStep, z - kStep, z, z}};
  Run values;
  HWY_DYNAMIC_DISPATCH(cellAtPlacesKernel)
  (firstOf(column), degree_, lanes(), places, values.data());
  return Vec3{values[0] - values[1], values[2] - values[3], values[4] - values[5]} * (0.5 / kStep);
}

}  // namespace cevian
#endif
