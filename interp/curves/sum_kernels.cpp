#include "interp/curves/running_sums.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "interp/curves/sum_kernels.cpp"
#include <hwy/foreach_target.h>

#include "interp/methods/summation/polygon/edge-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {
namespace {

static_assert(kGroup % kLanes == 0);

/// For a point on the edge this is huge but finite: it drowns the other edges, and leaves the
/// edge's own linear interpolation.
HWY_INLINE Doubles finiteShare(const Spoke<Doubles>& from, const Spoke<Doubles>& to, Vec2 edge) {
  const Doubles share = edgeShare(from, to, edge), huge = splat(0x1p200);
  return hn::IfThenElse(hn::Abs(share) < huge, share, huge);
}

HWY_INLINE void addEdges(const double* rows, std::span<const uint32_t> chosen, size_t channels,
                         double* sums) {
  const size_t width = 2 + channels;
  const Doubles x = load(sums + kX * kGroup), y = load(sums + kY * kGroup);
  Doubles weight = load(sums + kWeight * kGroup), magnitude = load(sums + kMagnitude * kGroup);
  Vec2 b = {NAN, NAN};
  Spoke<Doubles> to = {x, y, x};
  for (const uint32_t index : chosen) {
    const double* row = rows + 2 * width * index;
    const Vec2 a = {row[0], row[1]};
    const Spoke<Doubles> from = a == b ? to : spokeTo(a, x, y);
    b = {row[width], row[width + 1]};
    to = spokeTo(b, x, y);
    const Doubles share = finiteShare(from, to, b - a);
    const Doubles first = share * to.length, second = share * from.length;
    weight = weight + (first + second);
    magnitude = magnitude + hn::Abs(first + second);
    for (size_t c = 0; c < channels; ++c) {
      addTo(sums + (kFirstChannel + c) * kGroup,
            hn::MulAdd(first, splat(row[2 + c]), second * splat(row[width + 2 + c])));
    }
  }
  store(weight, sums + kWeight * kGroup);
  store(magnitude, sums + kMagnitude * kGroup);
  store(magnitude, sums + kPeak * kGroup);
}

HWY_INLINE void addSplits(const double* rows, std::span<const uint32_t> chosen, size_t channels,
                          double* sums) {
  const size_t width = 2 + channels;
  const Doubles x = load(sums + kX * kGroup), y = load(sums + kY * kGroup);
  Doubles weight = load(sums + kWeight * kGroup), magnitude = load(sums + kMagnitude * kGroup);
  Doubles peak = load(sums + kPeak * kGroup);
  for (const uint32_t index : chosen) {
    const double* row = rows + 3 * width * index;
    const double *middleRow = row + width, *lastRow = row + 2 * width;
    const Vec2 a = {row[0], row[1]}, m = {middleRow[0], middleRow[1]}, b = {lastRow[0], lastRow[1]};
    const Spoke<Doubles> from = spokeTo(a, x, y), middle = spokeTo(m, x, y), to = spokeTo(b, x, y);
    const Doubles old = finiteShare(from, to, b - a);
    const Doubles left = finiteShare(from, middle, m - a), right = finiteShare(middle, to, b - m);
    const Doubles atFrom = hn::MulSub(left, middle.length, old * to.length);
    const Doubles atMiddle = hn::MulAdd(left, from.length, right * to.length);
    const Doubles atTo = hn::MulSub(right, middle.length, old * from.length);
    weight = weight + (atFrom + atMiddle + atTo);
    magnitude = hn::MulAdd(hn::Abs(left), from.length + middle.length, magnitude);
    magnitude = hn::MulAdd(hn::Abs(right), middle.length + to.length, magnitude);
    peak = hn::Max(peak, magnitude);
    magnitude = hn::NegMulAdd(hn::Abs(old), from.length + to.length, magnitude);
    for (size_t c = 2; c < width; ++c) {
      const Doubles ends = hn::MulAdd(atFrom, splat(row[c]), atTo * splat(lastRow[c]));
      addTo(sums + (kFirstChannel + c - 2) * kGroup,
            hn::MulAdd(atMiddle, splat(middleRow[c]), ends));
    }
  }
  store(weight, sums + kWeight * kGroup);
  store(magnitude, sums + kMagnitude * kGroup);
  store(peak, sums + kPeak * kGroup);
}

}  // namespace

void addToSumsKernel(const Table& rows, std::span<const uint32_t> chosen, size_t channels,
                     std::span<double> groups) {
  // Speed only. All points pass over a block of rows while it is in the cache.
  constexpr size_t kBlock = 256;
  const bool areSplits = rows.columns() == 3 * (2 + channels);
  for (size_t first = 0; first < chosen.size(); first += kBlock) {
    const std::span<const uint32_t> some =
        chosen.subspan(first, std::min(kBlock, chosen.size() - first));
    for (size_t group = 0; group < groups.size(); group += groupSize(channels)) {
      for (size_t lane = 0; lane < kGroup; lane += kLanes) {
        areSplits ? addSplits(rows.cells().data(), some, channels, &groups[group + lane])
                  : addEdges(rows.cells().data(), some, channels, &groups[group + lane]);
      }
    }
  }
}

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cevian {

HWY_EXPORT(addToSumsKernel);

void addToSums(const Table& rows, std::span<const uint32_t> chosen, size_t channels,
               std::span<double> groups) {
  HWY_DYNAMIC_DISPATCH(addToSumsKernel)(rows, chosen, channels, groups);
}

}  // namespace cevian
#endif
