// With only one point, the lanes hold the terms of a node's polynomial, or the triangles of a few
// leaves. Nothing here allocates memory once a thread's lists have grown.

#include "interp/methods/summation/tree/tree_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "interp/methods/summation/tree/lone_point.cpp"
#include <hwy/foreach_target.h>

#include "interp/methods/summation/mesh/double_layer-inl.h"
#include "interp/methods/summation/tree/near_triangle-inl.h"
#include "interp/methods/summation/tree/packet-inl.h"
#include "interp/methods/summation/tree/walk-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {
namespace {

using LoneTag = hn::CappedTag<float, 1>;
using TermTag = hn::CappedTag<float, 8>;
using Terms = hn::Vec<TermTag>;
constexpr size_t kTermLanes = hn::MaxLanes(TermTag());
static_assert(kTerms % kTermLanes == 0 && kDegree == 5);

/// Each monomial is one of (1, x², y², z²) times three of (1, x, y, z). These are the bytes of
/// those factors, which a shuffle picks.
constexpr auto kFactorBytes = [] {
  std::array<std::array<uint32_t, kTerms>, 4> bytes = {};
  for (size_t term = 0; term < kTerms; ++term) {
    int left[] = {0, kExponents[term][0], kExponents[term][1], kExponents[term][2]};
    for (int factor = 0; factor < 4; ++factor) {
      const int power = factor == 0 ? 2 : 1;
      uint32_t pick = 3;
      while (pick > 0 && left[pick] < power) --pick;
      left[pick] -= power;
      bytes[factor][term] = 0x03020100 + 0x04040404 * pick;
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

constexpr size_t kLeavesInVector = (kPacket + kLeafSize - 1) / kLeafSize;

/// Reads a different triangle into each lane, from rows that start at these places.
struct LeafRows {
  HWY_INLINE Floats operator()(int row) const { return load(FloatTag(), 0, row); }

  template <class Tag>
  HWY_INLINE hn::Vec<Tag> load(Tag tag, size_t leaf, int row) const {
    if constexpr (hn::MaxLanes(Tag()) <= kLeafSize) {
      return hn::LoadU(tag, firsts[leaf] + row * kLeafSize);
    } else {
      constexpr size_t kHalf = hn::MaxLanes(Tag()) / kLeafSize / 2;
      return Combine(tag, load(hn::Half<Tag>(), leaf + kHalf, row),
                     load(hn::Half<Tag>(), leaf, row));
    }
  }

  const float* firsts[kLeavesInVector];
};

struct LoneLists : Walk {
  IndexList plainLeaves;
  std::vector<uint32_t> detailed;
  std::vector<float> shortSums;
};

class LonePoint {
 public:
  HWY_INLINE LonePoint(const MeshTree& mesh, Vec3 point, std::span<double> sums)
      : mesh_(mesh), tree_(mesh.tree), point_(point), sums_(sums), lists_(listsOfThread()) {
    const Vec3 place = point * mesh.soup.scale - mesh.soup.center;
    for (int axis = 0; axis < 3; ++axis) {
      // GCC 12 drops a rounding to single precision and back if it can do two of them at once.
      const volatile auto rounded = float(place[axis]);
      high_[axis] = rounded;
      low_[axis] = float(place[axis] - high_[axis]);
    }
  }

  /// Sums only the nodes' leading terms. A node that is too near stands for a surface at its
  /// radius.
  HWY_INLINE float roughWeightSum(std::span<const uint32_t> roots, float sum) const {
    lists_.run(tree_, roots, [&](const TriangleTree::Node& node) HWY_ATTR {
      return int(squaredDistance(node) >= kRoughDistanceSquared * node.radius * node.radius) |
             int(node.end - node.begin <= kMostRoughTriangles);
    });
    float nearby = 0;
    for (const uint32_t index : lists_.far.all()) {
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

  HWY_INLINE double add(std::span<const uint32_t> roots, float threshold) const {
    const NodeThreshold<LoneTag> limit(hn::Set(LoneTag(), threshold));
    const bool takesLeaves = mesh_.detail != nullptr;
    lists_.run(tree_, roots, [&](const TriangleTree::Node& node) HWY_ATTR {
      // A leaf's plain triangles cost no more than its polynomials, and take less memory.
      return int(squaredDistance(node) >= hn::GetLane(limit.leastSquared(node))) &
             (int(node.end - node.begin > kLeafSize) | int(takesLeaves));
    });
    listLeaves();
    for (const uint32_t index : lists_.far.all().first(std::min(lists_.far.size, kNodesAhead)))
      prefetch(&tree_.polynomials[tree_.slotOf(index) * sums_.size() * kTerms],
               sums_.size() * kTerms);
    const float allowed = threshold * kThresholdsInTriangle;
    double error = mesh_.soup.isDoubleLayer() ? addLeaves<SurfaceKernel::kDoubleLayer>(allowed)
                                              : addLeaves<SurfaceKernel::kMeanValue>(allowed);
    error += addNodes(limit, threshold);
    if (!lists_.detailed.empty())
      mesh_.detail->addTriangles(lists_.detailed, point_, threshold, sums_.data(), 1);
    return error;
  }

 private:
  /// Speed only. Coefficients are fetched so many nodes early.
  static constexpr size_t kNodesAhead = 4;

  struct alignas(16) View {
    float squares[4], plain[4];
  };

  static LoneLists& listsOfThread() {
    thread_local LoneLists lists;
    return lists;
  }

  HWY_INLINE float squaredDistance(const TriangleTree::Node& node) const {
    const float x = node.center[0] - high_[0], y = node.center[1] - high_[1],
                z = node.center[2] - high_[2];
    return x * x + y * y + z * z;
  }

  HWY_INLINE std::array<float, 3> toward(const TriangleTree::Node& node) const {
    return {node.center[0] - high_[0] - low_[0], node.center[1] - high_[1] - low_[1],
            node.center[2] - high_[2] - low_[2]};
  }

  HWY_INLINE void listLeaves() const {
    lists_.detailed.clear();
    lists_.plainLeaves.size = 0;
    uint32_t* end = lists_.plainLeaves.endWithRoom(lists_.leaves.size);
    for (const uint32_t index : lists_.leaves.all()) {
      const TriangleTree::Node& node = tree_.nodes[index];
      const size_t before = lists_.detailed.size();
      for (uint32_t t = node.begin; mesh_.detail != nullptr && t < node.end; ++t) {
        if (mesh_.detail->covers(t)) lists_.detailed.push_back(t);
      }
      if (lists_.detailed.size() - before < node.end - node.begin)
        prefetchLeaf(tree_, *end++ = node.begin / kLeafSize, sums_.size() - 1);
    }
    lists_.plainLeaves.endAt(end);
  }

  /// Returns the error.
  template <SurfaceKernel Kernel>
  HWY_INLINE float addLeaves(float allowed) const {
    const std::span<const uint32_t> leaves = lists_.plainLeaves.all();
    const size_t channels = sums_.size() - 1, count = leaves.size() * kLeafSize;
    lists_.shortSums.assign(sums_.size() * kPacket, 0);
    float* shortSums = lists_.shortSums.data();
    TriangleErrors errors(floats(allowed));
    for (size_t first = 0; first < count; first += kPacket) {
      LeafRows rows, values;
      for (size_t k = 0; k < kLeavesInVector; ++k) {
        const size_t leaf = leaves[std::min(first / kLeafSize + k, leaves.size() - 1)];
        rows.firsts[k] = &tree_.leaves[leaf].rows[0][first % kLeafSize];
        values.firsts[k] = &tree_.cornerValues[3 * channels * leaf][first % kLeafSize];
      }
      const TriangleView<LeafRows, Kernel> view(
          rows, vectorAt(rows, NearTriangles::kLeafCenter) - floats(high_) - floats(low_));
      Floats w[3], error = view.byEitherRule(floats(allowed), w);
      if (HWY_UNLIKELY(!allAtLeast(floats(allowed), error) || first + kPacket > count ||
                       mesh_.detail != nullptr)) {
        const auto keeps = takeOddLanes(first, error <= floats(allowed));
        for (Floats* lanes : {&w[0], &w[1], &w[2], &error})
          *lanes = hn::IfThenElseZero(keeps, *lanes);
      }
      errors.add(error, view.nearness());
      storeFloats(w[0] + w[1] + w[2] + loadFloats(shortSums), shortSums);
      for (size_t c = 0; c < channels; ++c) {
        float* sum = shortSums + (c + 1) * kPacket;
        storeFloats(dot(Vec3f{w[0], w[1], w[2]}, vectorAt(values, int(3 * c))) + loadFloats(sum),
                    sum);
      }
      if ((first / kPacket + 1) % kMostInSum != 0 && first + kPacket < count) continue;
      for (size_t c = 0; c <= channels; ++c) {
        sums_[c] += sumOfLanes(loadFloats(shortSums + c * kPacket));
        storeFloats(floats(0), shortSums + c * kPacket);
      }
    }
    return errors.totalOfLanes();
  }

  /// Sums exactly the triangles whose lanes are not accurate. Returns the lanes that still count,
  /// which leaves out spare ones and those with detail too.
  HWY_NOINLINE hn::Mask<FloatTag> takeOddLanes(size_t first, hn::Mask<FloatTag> isAccurate) const {
    float keeps[kPacket];
    storeFloats(hn::IfThenElseZero(isAccurate, floats(1)), keeps);
    for (size_t i = first; i < first + kPacket; ++i) {
      const size_t t = i / kLeafSize < lists_.plainLeaves.size
                           ? lists_.plainLeaves.cells[i / kLeafSize] * kLeafSize + i % kLeafSize
                           : SIZE_MAX;
      if (t >= mesh_.soup.triangles.size() ||
          (mesh_.detail != nullptr && mesh_.detail->covers(t))) {
        keeps[i - first] = 0;
      } else if (keeps[i - first] == 0) {
        const auto w =
            carefulWeightsBy(tree_.kernel, mesh_.soup.triangles[t], point_ * mesh_.soup.scale);
        for (size_t corner = 0; corner < 3; ++corner) {
          sums_[0] += w[corner];
          for (size_t c = 1; c < sums_.size(); ++c)
            sums_[c] += w[corner] * mesh_.values(3 * t + corner, c - 1);
        }
      }
    }
    return loadFloats(keeps) > floats(0);
  }

  /// Returns the error.
  HWY_INLINE float addNodes(const NodeThreshold<LoneTag>& limit, float threshold) const {
    const size_t width = sums_.size();
    NodeErrors<LoneTag> errors;
    float sizes = 0;
    for (std::span<const uint32_t> rest = lists_.far.all(); !rest.empty();) {
      const size_t count = std::min(rest.size(), kMostInSum);
      View views[kMostInSum];
      for (size_t i = 0; i < count; ++i) {
        const TriangleTree::Node& node = tree_.nodes[rest[i]];
        const auto [x, y, z] = toward(node);
        const float inverse = 1 / (x * x + y * y + z * z), scale = inverse * node.radius;
        const float u = x * scale, v = y * scale, w = z * scale;
        float falloff = inverse,
              error = hn::GetLane(limit.errorOf(node, hn::Set(LoneTag(), inverse)));
        if (HWY_UNLIKELY(tree_.kernel == SurfaceKernel::kDoubleLayer)) {
          falloff = std::sqrt(inverse);
          error /= falloff * node.usualDistance();
        }
        views[i] = {{falloff, u * u * falloff, v * v * falloff, w * w * falloff}, {1, u, v, w}};
        errors.add(hn::Set(LoneTag(), error));
      }
      for (size_t column = 0; column < width;) {
        const size_t left = width - column;
        const float size = left >= 4   ? addColumns<4>(rest, {views, count}, column)
                           : left >= 2 ? addColumns<2>(rest, {views, count}, column)
                                       : addColumns<1>(rest, {views, count}, column);
        if (column == 0) sizes += size;
        column += left >= 4 ? 4 : left >= 2 ? 2 : 1;
      }
      rest = rest.subspan(count);
    }
    return hn::GetLane(errors.total()) * threshold + sizes * kGuards.nodeRounding;
  }

  /// Returns the sum of the sizes of the first column's terms.
  template <size_t Count>
  HWY_INLINE float addColumns(std::span<const uint32_t> nodes, std::span<const View> views,
                              size_t column) const {
    const size_t nodeSize = sums_.size() * kTerms;
    const float* all = tree_.polynomials.get() + column * kTerms;
    Terms totals[Count], sizes = hn::Zero(TermTag());
    for (Terms& total : totals) total = sizes;
    for (size_t i = 0; i < views.size(); ++i) {
      const float* ahead =
          all + tree_.slotOf(nodes[std::min(i + kNodesAhead, nodes.size() - 1)]) * nodeSize;
      prefetch(ahead, Count * kTerms);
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
      sums_[column + c] += hn::GetLane(hn::SumOfLanes(TermTag(), totals[c]));
    return hn::GetLane(hn::SumOfLanes(TermTag(), sizes));
  }

  const MeshTree& mesh_;
  const TriangleTree& tree_;
  Vec3 point_;
  std::span<double> sums_;
  LoneLists& lists_;
  /// The point in two parts, so that its distance to a small node keeps its digits.
  std::array<float, 3> high_, low_;
};

}  // namespace

double estimateWeightSumKernel(const MeshTree& mesh, std::span<const uint32_t> roots, Vec3 point,
                               double rest) {
  if (mesh.soup.isDoubleLayer()) return kWholeSolidAngle;
  return LonePoint(mesh, point, {}).roughWeightSum(roots, float(rest));
}

double addSubtreesKernel(const MeshTree& mesh, std::span<const uint32_t> roots, Vec3 point,
                         double threshold, std::span<double> sums) {
  return LonePoint(mesh, point, sums).add(roots, float(threshold));
}

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cevian {

HWY_EXPORT(estimateWeightSumKernel);
HWY_EXPORT(addSubtreesKernel);

double estimateWeightSum(const MeshTree& mesh, std::span<const uint32_t> roots, Vec3 point,
                         double rest) {
  return HWY_DYNAMIC_DISPATCH(estimateWeightSumKernel)(mesh, roots, point, rest);
}

double addSubtrees(const MeshTree& mesh, std::span<const uint32_t> roots, Vec3 point,
                   double threshold, std::span<double> sums) {
  return HWY_DYNAMIC_DISPATCH(addSubtreesKernel)(mesh, roots, point, threshold, sums);
}

}  // namespace cevian
#endif
