// The walk down the tree, and the account of the errors of the nodes at which it stops. Packets of
// points and lone points share both.
#if defined(CEVIAN_MEAN_VALUE_WALK_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CEVIAN_MEAN_VALUE_WALK_INL_H
#undef CEVIAN_MEAN_VALUE_WALK_INL_H
#else
#define CEVIAN_MEAN_VALUE_WALK_INL_H
#endif

#include <hwy/cache_control.h>

#include <utility>

#include "interp/math/simd/lanes-inl.h"
#include "interp/methods/guards.h"
#include "interp/methods/mean_value/tree/index_list.h"
#include "interp/methods/mean_value/tree/triangle_tree.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {

// Speed only. A rough sum of weights, from the nodes' leading terms, sets the first thresholds. It
// uses a node from this many squared radii on, and never opens one of so few triangles.
constexpr float kRoughDistanceSquared = 2;
constexpr uint32_t kMostRoughTriangles = 8;

struct Walk {
  /// Lists the nodes for which `isFar(node)` holds, and the leaves for which it does not. It goes
  /// breadth first and without branches, so that no test waits for the one before it.
  template <class IsFar>
  HWY_INLINE void run(const TriangleTree& tree, std::span<const uint32_t> roots,
                      const IsFar& isFar) {
    const TriangleTree::Node* nodes = tree.nodes.data();
    open.assign(roots);
    far.size = leaves.size = 0;
    for (size_t begin = 0; begin < open.size;) {
      const size_t end = open.size;
      uint32_t* children = open.endWithRoom(2 * (end - begin));
      uint32_t* nextFar = far.endWithRoom(end - begin);
      uint32_t* nextLeaf = leaves.endWithRoom(end - begin);
      for (const uint32_t index : open.all().subspan(std::exchange(begin, end))) {
        const TriangleTree::Node& node = nodes[index];
        const size_t stops = isFar(node) ? 1 : 0, isLeaf = node.next == index + 1 ? 1 : 0;
        // Every list is written, and only the right one grows.
        *nextFar = *nextLeaf = index;
        children[0] = index + 1;
        children[1] = node.secondChild(index);
        hwy::Prefetch(nodes + children[1]);
        hwy::Prefetch(nodes + children[1] + 1);
        nextFar += stops;
        nextLeaf += (1 - stops) & isLeaf;
        children += 2 * (1 - (stops | isLeaf));
      }
      open.endAt(children);
      far.endAt(nextFar);
      leaves.endAt(nextLeaf);
    }
  }

  IndexList open, far, leaves;
};

/// Says which nodes are far enough for a threshold on the error of each, and sums their errors.
/// `Tag` has a lane for each point.
template <class Tag>
class NodeErrors {
 public:
  using Lanes = hn::Vec<Tag>;

  HWY_INLINE explicit NodeErrors(Lanes threshold)
      : threshold_(threshold), stretch_(hn::Sqrt(hn::Sqrt(set(kGuards.nodeError) / threshold))) {
    static_assert(kDegree == 5, "the error falls with the eighth power of the distance");
  }

  /// From this squared distance on, the node's error is below the threshold.
  HWY_INLINE Lanes leastSquared(const TriangleTree::Node& node) const {
    return hn::Max(set(node.reachSquared) * stretch_,
                   set(kGuards.nodeDistanceSquared * node.radius * node.radius));
  }

  /// Counts a node that is summed. `inverse` is one over its squared distance.
  HWY_INLINE void addNode(const TriangleTree::Node& node, Lanes inverse) {
    const Lanes ratio = set(node.reachSquared) * stretch_ * inverse;
    const Lanes error = (ratio * ratio) * (ratio * ratio);
    squares_ = hn::MulAdd(error, error, squares_);
    sum_ = sum_ + error;
  }

  /// Counts the rounding in a term of the sum of weights, whose size is the product of these two.
  HWY_INLINE void addTerm(Lanes size, Lanes factor) { sizes_ = hn::MulAdd(size, factor, sizes_); }

  HWY_INLINE Lanes total() const {
    const Lanes thresholds =
        hn::Max(hn::Sqrt(squares_) * set(kGuards.randomErrors), sum_ * set(kGuards.alignedErrors));
    return hn::MulAdd(sizes_, set(kGuards.nodeRounding), thresholds * threshold_);
  }

 private:
  static HWY_INLINE Lanes set(float value) { return hn::Set(Tag(), value); }

  Lanes threshold_;
  Lanes stretch_;  ///< A node's error equals the threshold where r² is reach² times this.
  Lanes squares_ = set(0), sum_ = set(0);  ///< Of the nodes' errors, in units of the threshold.
  Lanes sizes_ = set(0);
};

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
