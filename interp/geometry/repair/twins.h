#pragma once

#include "interp/geometry/half_edges.h"

namespace cevian {

/// Faces that lie on others over the same vertices: plain repeats, the backs of a two-sided export,
/// and the two walls of parts that are flush. A copy may be split along other diagonals.
class Twins {
 public:
  struct Pair {
    /// The first copy, and a later one, which is a reversed one if there is any.
    std::vector<uint32_t> first, second;
    bool isReversed;
  };

  /// `sides` are from sortedSides().
  Twins(const PolygonFaces& faces, std::span<const FaceSide> sides);

  bool empty() const { return pairs_.empty(); }
  /// Whether the face is part of any copy but the first.
  bool isRepeat(size_t face) const { return isRepeat_[face]; }
  /// Null unless the face is part of a first copy.
  const Pair* pairOf(size_t face) const {
    return empty() || pairOfFace_[face] == kNoPair ? nullptr : &pairs_[pairOfFace_[face]];
  }
  bool isTwoSided(size_t face) const { return pairOf(face) != nullptr && pairOf(face)->isReversed; }
  /// Pairs of corners at one position: one of a repeat, and one of the copy that it repeats.
  const std::vector<std::pair<uint32_t, uint32_t>>& matchingCorners() const { return corners_; }

 private:
  static constexpr uint32_t kNoPair = UINT32_MAX;

  void findRepeatedFaces(std::span<const FaceSide> sides);
  void findRepeatedPatches(const PolygonFaces& faces, std::span<const FaceSide> sides,
                           std::span<const uint8_t> isInner);
  void add(const std::vector<uint32_t>& first, const std::vector<uint32_t>& later, bool isReversed);

  std::vector<bool> isRepeat_;
  std::vector<uint32_t> pairOfFace_;
  std::vector<Pair> pairs_;
  std::vector<std::pair<uint32_t, uint32_t>> corners_;
};

}  // namespace cevian
