#include "interp/math/box_tree.h"

#include <algorithm>
#include <numeric>

namespace cevian {

BoxTree::BoxTree(std::vector<Box3> boxes) : boxes_(std::move(boxes)), order_(boxes_.size()) {
  std::iota(order_.begin(), order_.end(), 0);
  if (!order_.empty()) addNodes(0, order_.size());
}

void BoxTree::addNodes(uint32_t begin, uint32_t end) {
  Box3 box, centers;
  for (size_t i = begin; i < end; ++i) {
    box.extend(boxes_[order_[i]]);
    centers.extend(boxes_[order_[i]].center());
  }
  const size_t index = nodes_.size();
  nodes_.push_back({box, begin, end, 0});
  if (end - begin > 8) {
    const uint32_t middle = begin + (end - begin) / 2;
    std::ranges::nth_element(
        order_.begin() + begin, order_.begin() + middle, order_.begin() + end, {},
        [&, axis = longestAxis(centers)](uint32_t i) { return boxes_[i].center()[axis]; });
    addNodes(begin, middle);
    addNodes(middle, end);
  }
  nodes_[index].next = nodes_.size();
}

}  // namespace cevian
