// The walk down the tree, and the account of the errors of the nodes at which it stops. Packets of
// points and lone points share both.
#if defined(CEVIAN_MEAN_VALUE_WALK_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CEVIAN_MEAN_VALUE_WALK_INL_H
#undef CEVIAN_MEAN_VALUE_WALK_INL_H
#else
#define CEVIAN_MEAN_VALUE_WALK_INL_H
#endif

#include <hwy/cache_control.h>

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "interp/math/simd/lanes-inl.h"
#include "interp/methods/guards.h"
#include "interp/methods/summation/tree/triangle_tree.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {

// Speed only. A rough sum of weights, from the nodes' leading terms, sets the first thresholds. It
// uses a node from this many squared radii on, and never opens one of so few triangles.
constexpr float kRoughDistanceSquared = 2;
constexpr uint32_t kMostRoughTriangles = 8;

/// A list that is written through a pointer, after room has been made.
struct IndexList {
  uint32_t* endWithRoom(size_t room) {
    if (cells.size() < size + room) cells.resize(2 * (size + room));
    return cells.data() + size;
  }
  void endAt(const uint32_t* end) { size = end - cells.data(); }
  void assign(std::span<const uint32_t> indices) {
    size = 0;
    endAt(std::copy(indices.begin(), indices.end(), endWithRoom(indices.size())));
  }
  std::span<const uint32_t> all() const { return {cells.data(), size}; }

  std::vector<uint32_t> cells;
  size_t size = 0;
};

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

/// Says which nodes are far enough for a threshold on the error of each. `Tag` has a lane for each
/// point.
template <class Tag>
class NodeThreshold {
 public:
  using Lanes = hn::Vec<Tag>;

  HWY_INLINE explicit NodeThreshold(Lanes threshold)
      : stretch_(hn::Sqrt(hn::Sqrt(hn::Set(Tag(), kGuards.nodeError) / threshold))) {
    static_assert(kDegree == 5, "the error falls with the eighth power of the distance");
  }

  /// From this squared distance on, the node's error is below the threshold.
  HWY_INLINE Lanes leastSquared(const TriangleTree::Node& node) const {
    return hn::Max(hn::Set(Tag(), node.reachSquared) * stretch_,
                   hn::Set(Tag(), kGuards.nodeDistanceSquared * node.radius * node.radius));
  }

  /// In units of the threshold. `inverse` is one over the node's squared distance.
  HWY_INLINE Lanes errorOf(const TriangleTree::Node& node, Lanes inverse) const {
    const Lanes ratio = hn::Set(Tag(), node.reachSquared) * stretch_ * inverse;
    return (ratio * ratio) * (ratio * ratio);
  }

 private:
  Lanes stretch_;  ///< A node's error equals the threshold where r² is reach² times this.
};

/// The errors of many nodes together.
template <class Tag>
class NodeErrors {
 public:
  using Lanes = hn::Vec<Tag>;

  HWY_INLINE NodeErrors() : squares_(hn::Zero(Tag())), sum_(squares_) {}

  HWY_INLINE void add(Lanes error) {
    squares_ = hn::MulAdd(error, error, squares_);
    sum_ = sum_ + error;
  }

  HWY_INLINE Lanes total() const {
    return hn::Max(hn::Sqrt(squares_) * hn::Set(Tag(), kGuards.randomErrors),
                   sum_ * hn::Set(Tag(), kGuards.alignedErrors));
  }

 private:
  Lanes squares_, sum_;
};

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
