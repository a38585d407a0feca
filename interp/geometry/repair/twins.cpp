#include "interp/geometry/repair/twins.h"

#include <algorithm>
#include <map>

#include "interp/math/batch.h"

namespace cevian {
namespace {

/// Two faces that fold back on each other by more than this cosine are a sheet's front and back.
/// It leaves room for a bent quad whose sides are split along different diagonals.
constexpr double kLeastFlatness = 0.9;

/// Whether one smooth surface goes on across the edge.
bool isInnerEdge(const PolygonFaces& faces, std::span<const FaceSide> edge) {
  return edge.size() == 2 && edge[0].rising != edge[1].rising &&
         dot(faces.normal(edge[0].face), faces.normal(edge[1].face)) > -kLeastFlatness;
}

/// For the first side at each edge, whether it is an inner edge. The normals lie all over the
/// memory, so this is worth all threads.
std::vector<uint8_t> findInnerEdges(const PolygonFaces& faces, std::span<const FaceSide> sides) {
  std::vector<uint8_t> isInner(sides.size());
  forEachChunk(sides.size(), 3 * kFacesInTask, [&](size_t begin, size_t end) {
    // A few sides more show whether an edge goes on beyond the range.
    const size_t first = std::max<size_t>(begin, 1) - 1, last = std::min(end + 2, sides.size());
    forEachEdge(sides.subspan(first, last - first), [&](std::span<const FaceSide> edge) {
      const size_t index = edge.data() - sides.data();
      if (index >= begin && index < end) isInner[index] = uint8_t(isInnerEdge(faces, edge));
    });
  });
  return isInner;
}

bool areReversed(uint64_t directions, uint64_t others) {
  return directions != others && directions == -others;
}

/// Faces that hang together across inner edges.
struct TwinCandidate {
  std::vector<uint32_t> faces;
  std::map<uint32_t, uint32_t> cornerAt;  ///< By welded vertex.

  bool isFlat(const PolygonFaces& all) const {
    Vec3 sum;
    size_t count = 0;
    for (const uint32_t face : faces) {
      sum += all.normal(face);
      count += all.normal(face) != Vec3{} ? 1 : 0;
    }
    return length(sum) >= kLeastFlatness * double(count);
  }
};

}  // namespace

Twins::Twins(const PolygonFaces& faces, std::span<const FaceSide> sides)
    : isRepeat_(faces.faceCount()) {
  const std::vector<uint8_t> isInner = findInnerEdges(faces, sides);
  bool mayHaveAny = false;
  forEachEdge(sides, [&](std::span<const FaceSide> edge) {
    mayHaveAny = mayHaveAny || (edge.size() > 1 && isInner[edge.data() - sides.data()] == 0);
  });
  if (!mayHaveAny) return;
  pairOfFace_.assign(faces.faceCount(), kNoPair);
  findRepeatedFaces(sides);
  const auto isLeft = [&](const FaceSide& side) {
    return side.low != side.high && !isRepeat_[side.face];
  };
  if (std::ranges::all_of(sides, isLeft)) {
    findRepeatedPatches(faces, sides, isInner);
    return;
  }
  std::vector<FaceSide> rest;
  std::ranges::copy_if(sides, std::back_inserter(rest), isLeft);
  findRepeatedPatches(faces, rest, findInnerEdges(faces, rest));
}

void Twins::findRepeatedFaces(std::span<const FaceSide> sides) {
  std::vector<uint64_t> hashes(isRepeat_.size()), directions(isRepeat_.size());
  for (const FaceSide& side : sides) {
    if (side.low == side.high) continue;
    hashes[side.face] += hashOfEdge(side);
    directions[side.face] += hashOfDirection(side);
  }
  forEachEdge(sides, [&](std::span<const FaceSide> edge) {
    if (edge[0].low == edge[0].high ||
        (edge.size() <= 2 && hashes[edge[0].face] != hashes[edge.back().face]))
      return;
    std::map<uint64_t, const FaceSide*> firsts;
    for (const FaceSide& side : edge) {
      const FaceSide& first = *firsts.try_emplace(hashes[side.face], &side).first->second;
      if (first.face == side.face) continue;
      if (!isRepeat_[side.face])
        add({first.face}, {side.face}, areReversed(directions[first.face], directions[side.face]));
      corners_.emplace_back(side.lowCorner, first.lowCorner);
      corners_.emplace_back(side.highCorner, first.highCorner);
    }
  });
}

/// Two flat patches with the same outline and the same vertices are one surface, split in two ways.
void Twins::findRepeatedPatches(const PolygonFaces& faces, std::span<const FaceSide> sides,
                                std::span<const uint8_t> isInner) {
  DisjointSets patches(faces.faceCount());
  std::vector<FaceSide> onOutlines;
  forEachEdge(sides, [&](std::span<const FaceSide> edge) {
    if (isInner[edge.data() - sides.data()] != 0) return patches.join(edge[0].face, edge[1].face);
    onOutlines.insert(onOutlines.end(), edge.begin(), edge.end());
  });
  struct Outline {
    uint64_t hash = 0, directions = 0;
  };
  std::map<uint32_t, Outline> outlines;
  for (const FaceSide& side : onOutlines) {
    Outline& outline = outlines[patches.rootOf(side.face)];
    outline.hash += hashOfEdge(side);
    outline.directions += hashOfDirection(side);
  }
  std::map<uint64_t, size_t> uses;
  for (const auto& [root, outline] : outlines) ++uses[outline.hash];
  std::erase_if(outlines, [&](const auto& entry) { return uses[entry.second.hash] == 1; });
  if (outlines.empty()) return;

  std::map<uint32_t, TwinCandidate> candidates;
  std::vector<uint32_t> roots;  // By their first faces.
  for (uint32_t face = 0; face < faces.faceCount(); ++face) {
    const uint32_t root = patches.rootOf(face);
    if (!outlines.contains(root)) continue;
    if (!candidates.contains(root)) roots.push_back(root);
    candidates[root].faces.push_back(face);
  }
  // The rest of a whole scan has the same outline as a fold in it, and is dropped here.
  std::erase_if(candidates, [&](const auto& entry) { return !entry.second.isFlat(faces); });
  std::erase_if(roots, [&](uint32_t root) { return !candidates.contains(root); });
  if (roots.size() < 2) return;
  for (const FaceSide& side : sides) {
    if (const auto found = candidates.find(patches.rootOf(side.face)); found != candidates.end())
      found->second.cornerAt.insert({{side.low, side.lowCorner}, {side.high, side.highCorner}});
  }
  std::map<std::pair<uint64_t, std::vector<uint32_t>>, uint32_t> firsts;
  for (const uint32_t root : roots) {
    const TwinCandidate& patch = candidates[root];
    std::vector<uint32_t> vertices;
    vertices.reserve(patch.cornerAt.size());
    for (const auto& [vertex, corner] : patch.cornerAt) vertices.push_back(vertex);
    const uint32_t first = firsts.try_emplace({outlines[root].hash, vertices}, root).first->second;
    if (first == root) continue;
    add(candidates[first].faces, patch.faces,
        areReversed(outlines[first].directions, outlines[root].directions));
    for (const auto& [vertex, corner] : patch.cornerAt)
      corners_.emplace_back(corner, candidates[first].cornerAt[vertex]);
  }
}

void Twins::add(const std::vector<uint32_t>& first, const std::vector<uint32_t>& later,
                bool isReversed) {
  for (const uint32_t face : later) {
    isRepeat_[face] = true;
    pairOfFace_[face] = kNoPair;
  }
  const Pair* known = pairOf(first[0]);
  if (known != nullptr && known->first == first && (known->isReversed || !isReversed)) return;
  for (const uint32_t face : first) pairOfFace_[face] = pairs_.size();
  pairs_.push_back({first, later, isReversed});
}

}  // namespace cevian
