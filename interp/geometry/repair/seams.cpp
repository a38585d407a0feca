#include <algorithm>
#include <map>
#include <numeric>

#include "interp/geometry/repair/steps.h"
#include "interp/math/box_tree.h"

namespace cevian {
namespace {

/// Rims are the two sides of a seam if they are closer than this share of the smaller one's size,
/// and run against each other with at least this cosine.
constexpr double kWidestSeam = 0.04, kSeamCosine = 0.9;
/// A rim is tried at kPlacesOnRim places. A seam with another rim has to take up
/// kLeastPlacesOnSeam, and all seams of a panel kLeastPlacesOnAllSeams. That leaves out leaves and
/// scales, which lie side by side only here and there.
constexpr int kPlacesOnRim = 32, kLeastPlacesOnSeam = 3, kLeastPlacesOnAllSeams = 22;

/// The edges of loops, in lists that can be spliced.
class Rims {
 public:
  Rims(std::span<const Vec3> positions, std::span<const std::vector<RimEdge>> loops)
      : positions_(positions) {
    for (const std::vector<RimEdge>& loop : loops) {
      firsts_.push_back(edges_.size());
      Box3 bounds;
      for (const RimEdge& edge : loop) {
        edges_.push_back(edge);
        next_.push_back(edges_.size());
        loopOf_.push_back(sizes_.size());
        bounds.extend(positions[edge.from]);
      }
      next_.back() = firsts_.back();
      sizes_.push_back(bounds.diagonal());
    }
    firsts_.push_back(edges_.size());
  }

  /// Pairs of edges that start across a seam from each other, one for each pair of loops.
  std::vector<std::pair<uint32_t, uint32_t>> findSeams() const {
    std::vector<Box3> boxes;
    boxes.reserve(edges_.size());
    for (uint32_t e = 0; e < edges_.size(); ++e)
      boxes.push_back(Box3::around(std::array{startOf(e), startOf(next_[e])}));
    const BoxTree tree(std::move(boxes));
    std::vector<std::pair<uint32_t, uint32_t>> seams;
    std::vector<bool> isOfPanel;
    for (size_t loop = 0; loop < sizes_.size(); ++loop) {
      double total = 0, passed = 0;
      for (uint32_t e = firsts_[loop]; e < firsts_[loop + 1]; ++e) total += length(along(e));
      std::map<uint32_t, int> places;
      for (uint32_t e = firsts_[loop], done = 0; e < firsts_[loop + 1]; ++e) {
        for (passed += length(along(e)); (done + 0.5) * total < passed * kPlacesOnRim; ++done) {
          const double rest = (passed - (done + 0.5) * total / kPlacesOnRim) / length(along(e));
          const uint32_t other = edgeAcross(e, startOf(next_[e]) - along(e) * rest, tree);
          if (other < edges_.size() && ++places[loopOf_[other]] == kLeastPlacesOnSeam)
            seams.emplace_back(e, next_[other]);
        }
      }
      int sewn = 0;
      for (const auto& [other, count] : places) sewn += count >= kLeastPlacesOnSeam ? count : 0;
      isOfPanel.push_back(sewn >= kLeastPlacesOnAllSeams);
    }
    std::erase_if(seams, [&](const auto& seam) {
      return !isOfPanel[loopOf_[seam.first]] || !isOfPanel[loopOf_[seam.second]];
    });
    return seams;
  }

  uint32_t pieceOf(uint32_t edge) const { return edges_[edge].shell; }

  /// Makes two loops one, by a step across from the start of one edge to that of the other, and
  /// back.
  void splice(uint32_t a, uint32_t b) {
    for (const uint32_t edge : {a, b}) {
      edges_.push_back(edges_[edge]);
      next_.push_back(next_[edge]);
    }
    next_[a] = edges_.size() - 1;
    next_[b] = edges_.size() - 2;
  }

  std::vector<std::vector<RimEdge>> loops() const {
    std::vector<std::vector<RimEdge>> result;
    std::vector<bool> isTaken(edges_.size());
    for (uint32_t first = 0; first < edges_.size(); ++first) {
      if (!isTaken[first]) result.emplace_back();
      for (uint32_t e = first; !isTaken[e]; e = next_[e]) {
        isTaken[e] = true;
        result.back().emplace_back(edges_[e]).to = edges_[next_[e]].from;
      }
    }
    return result;
  }

 private:
  Vec3 startOf(uint32_t edge) const { return positions_[edges_[edge].from]; }
  Vec3 along(uint32_t edge) const { return startOf(next_[edge]) - startOf(edge); }

  uint32_t edgeAcross(uint32_t edge, Vec3 point, const BoxTree& tree) const {
    const auto distanceTo = [&](uint32_t other) {
      const Vec3 step = along(other), offset = point - startOf(other);
      if (pieceOf(other) == pieceOf(edge) ||
          dot(normalized(step), normalized(along(edge))) > -kSeamCosine)
        return HUGE_VAL;
      const double gap =
          length(offset - step * std::clamp(dot(offset, step) / dot(step, step), 0.0, 1.0));
      return gap < kWidestSeam * sizes_[loopOf_[other]] ? gap : HUGE_VAL;
    };
    return tree
        .findLeast(
            [&](const Box3& box) {
              return length(box.gapTo({point, point, false}));
            },
            distanceTo, kWidestSeam * sizes_[loopOf_[edge]])
        .index;
  }

  std::span<const Vec3> positions_;
  std::vector<RimEdge> edges_;
  std::vector<uint32_t> next_, loopOf_;
  // These two have an entry for each loop.
  std::vector<uint32_t> firsts_;
  std::vector<double> sizes_;
};

}  // namespace

std::vector<std::vector<RimEdge>> joinAtSeams(std::span<const Vec3> positions,
                                              std::span<const std::vector<RimEdge>> loops,
                                              DisjointSets& pieces) {
  Rims rims(positions, loops);
  for (const auto& [a, b] : rims.findSeams()) {
    if (pieces.rootOf(rims.pieceOf(a)) == pieces.rootOf(rims.pieceOf(b))) continue;
    pieces.join(rims.pieceOf(a), rims.pieceOf(b));
    rims.splice(a, b);
  }
  return rims.loops();
}

}  // namespace cevian
