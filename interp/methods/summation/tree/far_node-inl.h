// A node's far field, for two packets of points at once, which share the loads of its coefficients.
#if defined(CEVIAN_MEAN_VALUE_FAR_NODE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CEVIAN_MEAN_VALUE_FAR_NODE_INL_H
#undef CEVIAN_MEAN_VALUE_FAR_NODE_INL_H
#else
#define CEVIAN_MEAN_VALUE_FAR_NODE_INL_H
#endif

#include <hwy/cache_control.h>

#include "interp/math/prefetch.h"
#include "interp/math/simd/horner-inl.h"
#include "interp/methods/summation/tree/expansion.h"
#include "interp/methods/summation/tree/packet-inl.h"
#include "interp/methods/summation/tree/triangle_tree.h"
#include "interp/methods/summation/tree/walk-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {

struct TwoFloats {
  Floats first, second;
};

HWY_INLINE TwoFloats both(float value) {
  return {floats(value), floats(value)};
}
HWY_INLINE TwoFloats operator*(const TwoFloats& a, const TwoFloats& b) {
  return {a.first * b.first, a.second * b.second};
}
HWY_INLINE TwoFloats mulAdd(const TwoFloats& a, const TwoFloats& b, const TwoFloats& c) {
  return {hn::MulAdd(a.first, b.first, c.first), hn::MulAdd(a.second, b.second, c.second)};
}
HWY_INLINE bool allAtLeast(const TwoFloats& a, const TwoFloats& b) {
  return hn::AllTrue(FloatTag(), hn::And(a.first >= b.first, a.second >= b.second));
}

/// A polynomial's coefficients, for both packets.
struct NodeTerms {
  HWY_INLINE TwoFloats operator[](size_t term) const { return both(first[term]); }
  static HWY_INLINE TwoFloats mulAdd(const TwoFloats& a, const TwoFloats& b, const TwoFloats& c) {
    return HWY_NAMESPACE::mulAdd(a, b, c);
  }

  const float* first;
};

/// Sums nodes, each to the lowest degree that will do, and keeps account of their errors. `Width`
/// is the number of columns, or 0 if that is known only at run time.
template <size_t Width>
class NodeSums {
 public:
  /// `sums` has room for both packets in each column.
  HWY_INLINE NodeSums(const TriangleTree& tree, const Packet (&packets)[2],
                      const PacketAim (&aims)[2], size_t width, float* sums)
      : accounts_{Account(aims[0]), Account(aims[1])},
        packets_(packets),
        tree_(tree),
        width_(width),
        sums_(sums) {}

  /// At most kMostInSum nodes.
  HWY_INLINE void add(std::span<const uint32_t> indices) {
    // All divisions come first, so that no polynomial waits for one. The nodes are grouped by their
    // degrees, so that no branch has to guess one.
    View views[kMostInSum];
    const View* byDegree[kDegrees][kMostInSum];
    size_t counts[kDegrees] = {};
    Account first = accounts_[0], second = accounts_[1];
    for (size_t i = 0; i < indices.size(); ++i) {
      const size_t dropped = look(indices[i], first, second, views[i]);
      byDegree[dropped][counts[dropped]++] = &views[i];
    }
    accounts_[0] = first;
    accounts_[1] = second;
    // Each group's loop fetches the polynomials ahead of it, which leaves its first few.
    for (size_t dropped = 0; dropped + 1 < kDegrees; ++dropped) {
      for (size_t i = 0; i < std::min(kAhead, counts[dropped]); ++i)
        prefetch(byDegree[dropped][i]->polynomials, width() * kTerms);
    }
    static_assert(kDegrees == 4);
    addTo<kDegree - 3>({byDegree[3], counts[3]});
    addTo<kDegree - 2>({byDegree[2], counts[2]});
    addTo<kDegree - 1>({byDegree[1], counts[1]});
    addTo<kDegree>({byDegree[0], counts[0]});
  }

  /// The two results of addSources(), for the first packet or the second.
  HWY_INLINE TwoFloats errors(size_t packet) const {
    const Account& own = accounts_[packet];
    const Floats rounding =
        (packet == 0 ? sizes_.first : sizes_.second) * floats(kGuards.nodeRounding);
    return {hn::MulAdd(own.weights.total(), own.aim->threshold, rounding),
            hn::MulAdd(own.values.total(), own.aim->threshold, rounding)};
  }

 private:
  /// Speed only. A series may be cut at so many degrees, from kDegree down.
  static constexpr size_t kDegrees = 4;
  /// Speed only. So many nodes take about as long as a fetch from main memory.
  static constexpr size_t kAhead = 3;

  struct View {
    TwoFloats u[3], falloff;
    const float* polynomials;
  };

  struct Account {
    HWY_INLINE explicit Account(const PacketAim& own) : aim(&own), threshold(own.threshold) {}

    const PacketAim* aim;
    NodeThreshold<FloatTag> threshold;
    NodeErrors<FloatTag> weights, values;  ///< In units of the threshold.
  };

  /// A node as one packet sees it.
  struct Sight {
    HWY_INLINE Sight(const TriangleTree::Node& node, const float* summary, size_t width,
                     const Packet& packet, const Account& account, SurfaceKernel kernel)
        : offset(packet.toward(node.center)),
          difference(account.aim->differenceFrom(summary, width)) {
      const Floats squared = dot(offset, offset);
      const Floats distance = hn::Sqrt(squared), growth = distance * floats(node.perSize);
      falloff = inverse = floats(1) / squared;
      errors[0] = account.threshold.errorOf(node, inverse);
      if (HWY_UNLIKELY(kernel == SurfaceKernel::kDoubleLayer)) {
        falloff = inverse * distance;
        errors[0] = errors[0] * distance * floats(1 / node.usualDistance());
      }
      errors[1] = errors[0] * growth * floats(kGuards.evenDegreeError);
      errors[2] = errors[0] * (growth * growth);
      errors[3] = errors[1] * (growth * growth);
    }

    Vec3f offset;
    Floats difference, inverse, falloff;
    Floats errors[kDegrees];  ///< In its weight, by the number of degrees that are dropped.
  };

  HWY_INLINE size_t width() const { return Width > 0 ? Width : width_; }

  /// Returns how many degrees the node can do without.
  HWY_INLINE size_t look(uint32_t index, Account& first, Account& second, View& view) const {
    const TriangleTree::Node& node = tree_.nodes[index];
    const size_t slot = tree_.slotOf(index);
    const float* summary = &tree_.summaries[slot * width()];
    const Sight a(node, summary, width(), packets_[0], first, tree_.kernel),
        b(node, summary, width(), packets_[1], second, tree_.kernel);
    const TwoFloats scale = TwoFloats{a.inverse, b.inverse} * both(node.radius);
    view = {{TwoFloats{a.offset.x, b.offset.x} * scale, TwoFloats{a.offset.y, b.offset.y} * scale,
             TwoFloats{a.offset.z, b.offset.z} * scale},
            {a.falloff, b.falloff},
            &tree_.polynomials[slot * width() * kTerms]};
    for (size_t c = 0; c < std::min<size_t>(width(), 4); ++c)
      hwy::Prefetch(view.polynomials + c * kTerms);

    const TwoFloats matters = {a.difference + first.aim->doubt, b.difference + first.aim->doubt};
    size_t dropped = 0;
#pragma GCC unroll 3
    for (size_t k = 1; k < kDegrees; ++k) {
      dropped += size_t(allAtLeast(
          floats(1), hn::Max(a.errors[k] * matters.first, b.errors[k] * matters.second)));
    }
    first.weights.add(a.errors[dropped]);
    first.values.add(a.errors[dropped] * a.difference);
    second.weights.add(b.errors[dropped]);
    second.values.add(b.errors[dropped] * b.difference);
    return dropped;
  }

  template <int Degree>
  HWY_NOINLINE void addTo(std::span<const View* const> views) {
    // The first line of each polynomial is on its way already.
    constexpr size_t kFloatsInLine = 16, kRest = termsTo(Degree) - kFloatsInLine / 2;
    TwoFloats sizes = sizes_;
    for (size_t i = 0; i < views.size(); ++i) {
      const View& view = *views[i];
      const TwoFloats u[3] = {view.u[0], view.u[1], view.u[2]};
      const float* ahead = views[std::min(i + kAhead, views.size() - 1)]->polynomials;
      float* sum = sums_;
      for (size_t c = 0; c < width(); ++c, sum += 2 * kPacket) {
        prefetch(ahead + c * kTerms + kFloatsInLine, kRest);
        const TwoFloats value = horner<Degree>(NodeTerms{view.polynomials + c * kTerms}, u);
        const TwoFloats total =
            mulAdd(value, view.falloff, {loadFloats(sum), loadFloats(sum + kPacket)});
        storeFloats(total.first, sum);
        storeFloats(total.second, sum + kPacket);
        if (c == 0)
          sizes = mulAdd({hn::Abs(value.first), hn::Abs(value.second)}, view.falloff, sizes);
      }
    }
    sizes_ = sizes;
  }

  Account accounts_[2];
  TwoFloats sizes_ = both(0);  ///< Of the terms in the sums of weights.
  const Packet (&packets_)[2];
  const TriangleTree& tree_;
  size_t width_;
  float* sums_;
};

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
