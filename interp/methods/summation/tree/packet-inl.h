#if defined(CEVIAN_MEAN_VALUE_PACKET_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CEVIAN_MEAN_VALUE_PACKET_INL_H
#undef CEVIAN_MEAN_VALUE_PACKET_INL_H
#else
#define CEVIAN_MEAN_VALUE_PACKET_INL_H
#endif

#include "interp/math/columns.h"
#include "interp/math/simd/lanes-inl.h"
#include "interp/methods/summation/mesh/triangle.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {

constexpr size_t kPacket = kFloatLanes;
/// Sums move to double precision after so many terms, before they gather more rounding than
/// Guards::nodeRounding allows for.
constexpr size_t kMostInSum = 32;
static_assert(Columns::kBlock % (2 * kPacket) == 0);

HWY_INLINE bool allAtLeast(Floats a, Floats b) {
  return hn::AllTrue(FloatTag(), a >= b);
}

/// As many floats as a vector has doubles.
using FewFloatsTag = hn::Rebind<float, DoubleTag>;

/// Rounds the vectors `doublesAt(lane)` that make up a packet. They are joined in registers, as a
/// load would have to wait for two narrower stores.
template <class DoublesAt>
HWY_INLINE Floats rounded(const DoublesAt& doublesAt) {
  const auto low = hn::DemoteTo(FewFloatsTag(), doublesAt(0));
#if HWY_TARGET == HWY_SCALAR
  return low;
#else
  return hn::Combine(FloatTag(), hn::DemoteTo(FewFloatsTag(), doublesAt(kLanes)), low);
#endif
}

HWY_INLINE Floats loadRounded(const double* from) {
  return rounded([from](size_t lane) HWY_ATTR { return load(from + lane); });
}

HWY_INLINE void addWidened(Floats value, double* to) {
  float lanes[kPacket];
  storeFloats(value, lanes);
  for (size_t i = 0; i < kPacket; i += kLanes)
    addTo(to + i, hn::PromoteTo(DoubleTag(), hn::LoadU(FewFloatsTag(), lanes + i)));
}

/// A vector of points, as two floats each, so that their distance to a small node keeps its digits.
struct Packet {
  HWY_INLINE Packet(const TriangleSoup& soup, const Columns& points, size_t first) {
    const auto split = [&](int axis, Floats& nearest, Floats& rest) HWY_ATTR {
      const auto placeAt = [&](size_t lane) HWY_ATTR {
        return load(points[axis] + first + lane) * splat(soup.scale) - splat(soup.center[axis]);
      };
      nearest = rounded(placeAt);
      rest = rounded([&](size_t lane) HWY_ATTR {
        const Doubles place = placeAt(lane);
        return place - hn::PromoteTo(DoubleTag(), hn::DemoteTo(FewFloatsTag(), place));
      });
    };
    split(0, high.x, low.x);
    split(1, high.y, low.y);
    split(2, high.z, low.z);
  }

  HWY_INLINE Vec3f toward(const std::array<float, 3>& place) const {
    return floats(place) - high - low;
  }

  Vec3f high, low;
};

/// What a packet's points aim for; see addSources().
struct PacketAim {
  /// How far the data of a node may be from the guesses, given its summary.
  HWY_INLINE Floats differenceFrom(const float* summary, size_t width) const {
    Floats largest = floats(0);
    for (size_t c = 1; c < width; ++c)
      largest =
          hn::Max(largest, hn::Abs(floats(summary[c]) - loadFloats(guesses + 2 * c * kPacket)));
    return largest + floats(summary[0]);
  }

  Floats threshold, doubt;
  const float* guesses;  ///< Each column has room for two packets, and the first is not used.
};

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
