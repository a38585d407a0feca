// A node's far field, for two packets of points at once, which share the loads of its coefficients.
#if defined(CEVIAN_MEAN_VALUE_FAR_NODE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CEVIAN_MEAN_VALUE_FAR_NODE_INL_H
#undef CEVIAN_MEAN_VALUE_FAR_NODE_INL_H
#else
#define CEVIAN_MEAN_VALUE_FAR_NODE_INL_H
#endif

#include <hwy/cache_control.h>

#include "interp/methods/mean_value/tree/expansion.h"
#include "interp/methods/mean_value/tree/packet-inl.h"
#include "interp/methods/mean_value/tree/triangle_tree.h"
#include "interp/methods/mean_value/tree/walk-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {

struct TwoFloats {
  Floats first, second;
};

struct PacketErrors {
  NodeErrors<FloatTag> first, second;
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

/// `Count` polynomials of `Degree` in the last `Variables` of u, from coefficients in Horner's
/// order, kTerms apart. Meanwhile, it fetches as many from `ahead`.
template <int Variables, int Degree, int Step = 0, size_t Count>
HWY_INLINE void horner(const float*& coefficient, const float* ahead, const TwoFloats (&u)[3],
                       TwoFloats (&sums)[Count]) {
  if constexpr (Variables == 0) {
#pragma GCC unroll 2
    for (size_t c = 0; c < Count; ++c) sums[c] = both(coefficient[c * kTerms]);
    ++coefficient;
  } else {
    TwoFloats inner[Count];
    horner<Variables - 1, Step>(coefficient, ahead, u, inner);
    // Fetching one cache line at a time does not hold up the loads.
    if constexpr (Variables == 3 && 16 * Step < Count * kTerms) hwy::Prefetch(ahead + 16 * Step);
    if constexpr (Variables == 3 && Step == kDegree && Count > 1)
      hwy::Prefetch(ahead + 16 * (Step + 1));
#pragma GCC unroll 2
    for (size_t c = 0; c < Count; ++c)
      sums[c] = Step == 0 ? inner[c] : mulAdd(sums[c], u[3 - Variables], inner[c]);
    if constexpr (Step < Degree) horner<Variables, Degree, Step + 1>(coefficient, ahead, u, sums);
  }
}

/// Sums nodes, and keeps account of their errors. `Width` is the number of columns, or 0 if that is
/// known only at run time.
template <size_t Width>
class NodeSums {
 public:
  /// `sums` has room for both packets in each column.
  HWY_INLINE NodeSums(const TriangleTree& tree, const Packet (&packets)[2],
                      const PacketErrors& errors, size_t width, float* sums)
      : errors_(errors),
        packets_(packets),
        tree_(tree),
        nodes_(tree.nodes.data()),
        polynomials_(tree.polynomials.data()),
        width_(width),
        sums_(sums) {}

  /// At most kMostInSum nodes.
  HWY_INLINE void add(std::span<const uint32_t> indices) {
    // All divisions come first, so that no polynomial waits for one.
    View views[kMostInSum];
    size_t slots[kMostInSum];
    for (size_t i = 0; i < indices.size(); ++i) {
      views[i] = look(nodes_[indices[i]]);
      slots[i] = tree_.slotOf(indices[i]);
      hwy::Prefetch(polynomials_ + slots[i] * width_ * kTerms);
    }
    for (size_t i = 0; i < indices.size(); ++i)
      add(slots[i], slots[std::min(i + 2, indices.size() - 1)], views[i]);
  }

  HWY_INLINE TwoFloats error() const { return {errors_.first.total(), errors_.second.total()}; }

 private:
  struct View {
    TwoFloats u[3], inverse;
  };

  HWY_INLINE View look(const TriangleTree::Node& node) {
    const Vec3f a = packets_[0].toward(node.center), b = packets_[1].toward(node.center);
    const TwoFloats inverse = {floats(1) / dot(a, a), floats(1) / dot(b, b)};
    const TwoFloats scale = inverse * both(node.radius);
    errors_.first.addNode(node, inverse.first);
    errors_.second.addNode(node, inverse.second);
    return {{TwoFloats{a.x, b.x} * scale, TwoFloats{a.y, b.y} * scale, TwoFloats{a.z, b.z} * scale},
            inverse};
  }

  HWY_INLINE void add(size_t index, size_t next, const View view) {
    // Two columns take each step together where there are registers for it, and so wait less.
    constexpr size_t kTogether = Width > 0 && Width % 2 == 0 && kPacket >= 16 ? 2 : 1;
    const size_t width = Width > 0 ? Width : width_;
    float* sum = sums_;
    for (size_t c = 0; c < width; c += kTogether) {
      const float* coefficient = polynomials_ + (index * width + c) * kTerms;
      TwoFloats values[kTogether];
      horner<3, kDegree>(coefficient, polynomials_ + (next * width + c) * kTerms, view.u, values);
#pragma GCC unroll 2
      for (const TwoFloats& value : values) {
        const TwoFloats total =
            mulAdd(value, view.inverse, {loadFloats(sum), loadFloats(sum + kPacket)});
        storeFloats(total.first, sum);
        storeFloats(total.second, sum + kPacket);
        sum += 2 * kPacket;
      }
      if (c > 0) continue;
      errors_.first.addTerm(hn::Abs(values[0].first), view.inverse.first);
      errors_.second.addTerm(hn::Abs(values[0].second), view.inverse.second);
    }
  }

  PacketErrors errors_;
  const Packet (&packets_)[2];
  const TriangleTree& tree_;
  const TriangleTree::Node* nodes_;
  const float* polynomials_;
  size_t width_;
  float* sums_;
};

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
