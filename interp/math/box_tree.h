#pragma once

#include <cstdint>
#include <vector>
#include "interp/math/box.h"

namespace cevian {

inline bool touch(const Box3& a, const Box3& b) {
  return a.low.x <= b.high.x && b.low.x <= a.high.x && a.low.y <= b.high.y && b.low.y <= a.high.y &&
         a.low.z <= b.high.z && b.low.z <= a.high.z;
}

/// Finds things by their bounds.
class BoxTree {
 public:
  explicit BoxTree(std::vector<Box3> boxes);

  /// Calls `visit` with the index of each box that `meets`, which must also hold for any box
  /// around such a one.
  template <class Meets, class Visit>
  void find(const Meets& meets, const Visit& visit) const {
    for (size_t index = 0; index < nodes_.size();) {
      const Node& node = nodes_[index];
      if (!meets(node.box)) {
        index = node.next;
      } else if (node.next == ++index) {
        for (size_t i = node.begin; i < node.end; ++i) {
          if (meets(boxes_[order_[i]])) visit(order_[i]);
        }
      }
    }
  }

  template <class Visit>
  void findTouching(const Box3& box, const Visit& visit) const {
    find([&](const Box3& other) { return touch(box, other); }, visit);
  }

  struct Least {
    uint32_t index = UINT32_MAX;
    double cost = HUGE_VAL;
  };
  /// The item of the least `costOf(index)`. No item in a box may cost less than `boundOf(box)`. If
  /// none costs less than `limit`, there is no index, and that is the cost.
  template <class BoundOf, class CostOf>
  Least findLeast(const BoundOf& boundOf, const CostOf& costOf, double limit = HUGE_VAL) const {
    Least best = {.cost = limit};
    if (!nodes_.empty()) improve(best, 0, boundOf, costOf);
    return best;
  }

 private:
  struct Node {
    Box3 box;
    uint32_t begin, end, next;
  };

  void addNodes(uint32_t begin, uint32_t end);

  template <class BoundOf, class CostOf>
  void improve(Least& best, uint32_t index, const BoundOf& boundOf, const CostOf& costOf) const {
    const Node& node = nodes_[index];
    if (node.next == index + 1) {
      for (size_t i = node.begin; i < node.end; ++i) {
        if (!(boundOf(boxes_[order_[i]]) < best.cost)) continue;
        const double cost = costOf(order_[i]);
        if (cost < best.cost) best = {order_[i], cost};
      }
      return;
    }
    const uint32_t second = nodes_[index + 1].next;
    Least children[] = {{index + 1, boundOf(nodes_[index + 1].box)},
                        {second, boundOf(nodes_[second].box)}};
    if (children[1].cost < children[0].cost) std::swap(children[0], children[1]);
    for (const Least& child : children) {
      if (child.cost < best.cost) improve(best, child.index, boundOf, costOf);
    }
  }

  std::vector<Box3> boxes_;
  std::vector<uint32_t> order_;
  std::vector<Node> nodes_;  ///< Depth first.
};

}  // namespace cevian
