// The far field for a point that comes alone. The lanes hold the terms of the nodes' polynomials,
// which are summed lane by lane across the nodes.
#if defined(CEVIAN_MEAN_VALUE_LONE_POINT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CEVIAN_MEAN_VALUE_LONE_POINT_INL_H
#undef CEVIAN_MEAN_VALUE_LONE_POINT_INL_H
#else
#define CEVIAN_MEAN_VALUE_LONE_POINT_INL_H
#endif

#include <hwy/cache_control.h>

#include "interp/methods/mean_value/tree/packet-inl.h"
#include "interp/methods/mean_value/tree/tree_kernels.h"
#include "interp/methods/mean_value/tree/walk-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {

using LoneTag = hn::CappedTag<float, 1>;
using TermTag = hn::CappedTag<float, 8>;
using Terms = hn::Vec<TermTag>;
constexpr size_t kTermLanes = hn::MaxLanes(TermTag());
static_assert(kTerms % kTermLanes == 0 && kDegree == 5);

/// Each monomial is one of (1, x², y², z²) times three of (1, x, y, z). These are the bytes of
/// those factors, which a shuffle picks.
constexpr auto kFactorBytes = [] {
  std::array<std::array<uint32_t, kTerms>, 4> bytes = {};
  size_t term = 0;
  for (int a = kDegree; a >= 0; --a) {
    for (int b = kDegree - a; b >= 0; --b) {
      for (int c = kDegree - a - b; c >= 0; --c, ++term) {
        int left[] = {0, a, b, c};
        for (int factor = 0; factor < 4; ++factor) {
          const int power = factor == 0 ? 2 : 1;
          uint32_t pick = 3;
          while (pick > 0 && left[pick] < power) --pick;
          left[pick] -= power;
          bytes[factor][term] = 0x03020100 + 0x04040404 * pick;
        }
      }
    }
  }
  return bytes;
}();

/// The monomials from `first` on.
HWY_INLINE Terms monomials(const float (&squares)[4], const float (&plain)[4], size_t first) {
  const auto factor = [first](const float* table, int which) HWY_ATTR {
#if HWY_TARGET == HWY_SCALAR
    return hn::Set(TermTag(), table[(kFactorBytes[which][first] & 0xff) / 4]);
#else
    const hn::RebindToUnsigned<TermTag> tag;
    const auto bits = hn::BitCast(tag, hn::LoadDup128(TermTag(), table));
    return hn::BitCast(TermTag(),
                       hn::TableLookupBytes(bits, hn::LoadU(tag, &kFactorBytes[which][first])));
#endif
  };
  return (factor(squares, 0) * factor(plain, 1)) * (factor(plain, 2) * factor(plain, 3));
}

class LonePoint {
 public:
  /// Takes the first of `points`.
  HWY_INLINE LonePoint(const MeshTree& mesh, const Columns& points) : tree_(mesh.tree) {
    for (int axis = 0; axis < 3; ++axis) {
      const double place = points[axis][0] * mesh.soup.scale - mesh.soup.center[axis];
      high_[axis] = float(place);
      low_[axis] = float(place - high_[axis]);
    }
  }

  HWY_INLINE float squaredDistance(const TriangleTree::Node& node) const {
    const float x = node.center[0] - high_[0], y = node.center[1] - high_[1],
                z = node.center[2] - high_[2];
    return x * x + y * y + z * z;
  }

  /// Sums only the nodes' leading terms. A node that is too near stands for a surface at its
  /// radius.
  HWY_INLINE float roughWeightSum(std::span<const uint32_t> nodes, float sum) const {
    float nearby = 0;
    for (const uint32_t index : nodes) {
      const TriangleTree::Node& node = tree_.nodes[index];
      const auto [x, y, z] = toward(node);
      const float least = kRoughDistanceSquared * node.radius * node.radius,
                  squared = x * x + y * y + z * z;
      if (squared < least) nearby = std::max(nearby, 2 / node.radius);
      const float clamped = std::max(squared, least);
      sum += (x * node.areaVector[0] + y * node.areaVector[1] + z * node.areaVector[2]) /
             (clamped * clamped);
    }
    return std::max(std::abs(sum), nearby);
  }

  /// Adds the nodes' far fields to the first row of `sums`.
  HWY_INLINE void addNodes(std::span<const uint32_t> far, NodeErrors<LoneTag>& errors,
                           Columns& sums) const {
    const size_t width = sums.columns();
    for (std::span<const uint32_t> rest = far; !rest.empty();) {
      const size_t count = std::min(rest.size(), kMostInSum);
      View views[kMostInSum];
      for (size_t i = 0; i < count; ++i) {
        const TriangleTree::Node& node = tree_.nodes[rest[i]];
        const auto [x, y, z] = toward(node);
        const float inverse = 1 / (x * x + y * y + z * z), scale = inverse * node.radius;
        const float u = x * scale, v = y * scale, w = z * scale;
        views[i] = {{inverse, u * u * inverse, v * v * inverse, w * w * inverse}, {1, u, v, w}};
        errors.addNode(node, hn::Set(LoneTag(), inverse));
      }
      for (size_t column = 0; column < width;) {
        const size_t left = width - column;
        const float size = left >= 4   ? addColumns<4>(rest, {views, count}, column, sums)
                           : left >= 2 ? addColumns<2>(rest, {views, count}, column, sums)
                                       : addColumns<1>(rest, {views, count}, column, sums);
        if (column == 0) errors.addTerm(hn::Set(LoneTag(), size), hn::Set(LoneTag(), 1));
        column += left >= 4 ? 4 : left >= 2 ? 2 : 1;
      }
      rest = rest.subspan(count);
    }
  }

 private:
  struct alignas(16) View {
    float squares[4], plain[4];
  };

  HWY_INLINE std::array<float, 3> toward(const TriangleTree::Node& node) const {
    return {node.center[0] - high_[0] - low_[0], node.center[1] - high_[1] - low_[1],
            node.center[2] - high_[2] - low_[2]};
  }

  /// Returns the sum of the sizes of the first column's terms.
  template <size_t Count>
  HWY_INLINE float addColumns(std::span<const uint32_t> nodes, std::span<const View> views,
                              size_t column, Columns& sums) const {
    // Speed only: coefficients are fetched so many nodes early, a cache line of floats at a time.
    constexpr size_t kNodesAhead = 4, kLine = 16;
    const size_t nodeSize = sums.columns() * kTerms;
    const float* all = tree_.polynomials.data() + column * kTerms;
    Terms totals[Count], sizes = hn::Zero(TermTag());
    for (Terms& total : totals) total = sizes;
    for (size_t i = 0; i < views.size(); ++i) {
      const float* ahead =
          all + tree_.slotOf(nodes[std::min(i + kNodesAhead, nodes.size() - 1)]) * nodeSize;
#pragma GCC unroll 16
      for (size_t at = 0; at < Count * kTerms; at += kLine) hwy::Prefetch(ahead + at);
      const float* coefficients = all + tree_.slotOf(nodes[i]) * nodeSize;
      Terms values[Count];
      for (Terms& value : values) value = hn::Zero(TermTag());
#pragma GCC unroll 14
      for (size_t first = 0; first < kTerms; first += kTermLanes) {
        const Terms terms = monomials(views[i].squares, views[i].plain, first);
#pragma GCC unroll 4
        for (size_t c = 0; c < Count; ++c) {
          values[c] =
              hn::MulAdd(terms, hn::LoadU(TermTag(), coefficients + c * kTerms + first), values[c]);
        }
      }
      sizes = sizes + hn::Abs(values[0]);
#pragma GCC unroll 4
      for (size_t c = 0; c < Count; ++c) totals[c] = totals[c] + values[c];
    }
    for (size_t c = 0; c < Count; ++c)
      sums[column + c][0] += hn::GetLane(hn::SumOfLanes(TermTag(), totals[c]));
    return hn::GetLane(hn::SumOfLanes(TermTag(), sizes));
  }

  const TriangleTree& tree_;
  std::array<float, 3> high_, low_;
};

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
