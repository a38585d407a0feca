#pragma once

#include <span>
#include <vector>
#include "interp/applications/flatten/disc.h"

namespace cevian {

enum class RingWeights { kMeanValue, kUniform, kShapePreserving, kDiscreteHarmonic };

/// One neighbour's part in a node's position.
struct NeighbourShare {
  uint32_t node, neighbour;
  double weight;
};

/// Writes each node that is on no loop as a weighted mean of its neighbours (Floater 2003, section
/// 3). The order of the shares depends on the triangles alone.
std::vector<NeighbourShare> combineNeighbours(const Disc& disc, std::span<const Vec3> nodes,
                                              RingWeights kind);

/// Moves each node that has shares to that mean. The others stay where they are.
void solveCombination(std::span<const NeighbourShare> shares, std::span<Vec2> nodes);

}  // namespace cevian
