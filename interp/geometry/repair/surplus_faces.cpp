#include <algorithm>
#include <map>
#include <numeric>

#include "interp/geometry/repair/steps.h"

namespace cevian {
namespace {

/// A fin is nearly flat: its area vector is at least this share of its area.
constexpr double kLeastFlatnessOfFin = 0.7;
/// Dropping one kind of wall can bare another. This bounds the work on a tangled mesh.
constexpr int kMostRoundsOfWalls = 6;

struct SurplusFaces {
  using Edge = std::span<const FaceSide>;

  struct Patch {
    size_t freeEdges = 0, oddJunctions = 0, evenJunctions = 0;
    bool isTwoSided = true;
    double area = 0;
    Vec3 areaVector;
  };

  std::span<const Vec3> positions;
  const PolygonFaces& faces;
  const Twins& twins;
  std::vector<FaceSide>& sides;
  std::vector<bool> isSurplus;

  template <class Test>
  size_t drop(const Test& test) {
    size_t count = 0;
    for (uint32_t face = 0; face < isSurplus.size(); ++face) {
      if (isSurplus[face] || !test(face)) continue;
      isSurplus[face] = true;
      ++count;
    }
    std::erase_if(sides, [&](const FaceSide& side) {
      return side.low == side.high || (count > 0 && isSurplus[side.face]);
    });
    return count;
  }

  /// Drops the faces between two enclosed regions, but only in a piece where an odd number of faces
  /// meet at some junction. In any other, solid and void alternate across each face.
  size_t dropPartitions() {
    DisjointSets pieces(faces.faceCount());
    forEachEdge(sides, [&](Edge edge) {
      for (const FaceSide& side : edge) pieces.join(edge[0].face, side.face);
    });
    std::vector<bool> isInDoubt(faces.faceCount());
    forEachEdge(sides, [&](Edge edge) {
      if (edge.size() > 2 && edge.size() % 2 == 1) isInDoubt[pieces.rootOf(edge[0].face)] = true;
    });
    const DisjointSets regions = regionsOf(positions, faces, sides);
    std::vector<double> volumes(2 * faces.faceCount());
    for (size_t t = 0; t < faces.triangles().size(); ++t) {
      const TriangleCorners p = cornersAt(positions, faces.triangles()[t]);
      const Vec3 normal = scaledNormal(p);
      for (const uint32_t back : {0, 1}) {
        const uint32_t region = regions.rootOf(2 * faces.faceOf(t) + back);
        volumes[region] +=
            dot(p[0] - positions[faces.verticesOf(region / 2)[0]], back == 1 ? normal : -normal);
      }
    }
    return drop([&](uint32_t face) {
      const uint32_t front = regions.rootOf(2 * face), back = regions.rootOf(2 * face + 1);
      return isInDoubt[pieces.rootOf(face)] && front != back &&
             std::min(volumes[front], volumes[back]) >
                 1e-9 * std::max(volumes[front], volumes[back]);
    });
  }

  /// Describes the patches that end at a junction. The keys are their roots among the sets.
  std::map<uint32_t, Patch> describe(const DisjointSets& sets) const {
    std::map<uint32_t, Patch> patches;
    forEachEdge(sides, [&](Edge edge) {
      if (edge.size() < 3) return;
      std::map<uint32_t, size_t> counts;
      for (const FaceSide& side : edge) ++counts[sets.rootOf(side.face)];
      for (const auto& [root, count] : counts) {
        if (count % 2 == 0) continue;
        Patch& patch = patches[root];
        ++(edge.size() % 2 == 1 ? patch.oddJunctions : patch.evenJunctions);
      }
    });
    forEachEdge(sides, [&](Edge edge) {
      if (edge.size() > 1) return;
      if (const auto found = patches.find(sets.rootOf(edge[0].face)); found != patches.end())
        ++found->second.freeEdges;
    });
    const std::vector<bool> isTurned = sets.minority();
    for (size_t t = 0; t < faces.triangles().size(); ++t) {
      const uint32_t face = faces.faceOf(t);
      const auto found = patches.find(sets.rootOf(face));
      if (found == patches.end()) continue;
      const Vec3 normal = scaledNormal(cornersAt(positions, faces.triangles()[t]));
      found->second.area += length(normal);
      found->second.areaVector += isTurned[face] ? -normal : normal;
      found->second.isTwoSided &= twins.isTwoSided(face);
    }
    return patches;
  }

  /// Drops only the surest kind of wall that is present, since other faces may look like walls
  /// beside it.
  size_t dropWalls() {
    const DisjointSets sets = patchesOf(sides, faces.faceCount());
    const std::map<uint32_t, Patch> patches = describe(sets);
    const bool hasOneSided = std::ranges::any_of(
        sides, [&](const FaceSide& side) { return !twins.isTwoSided(side.face); });
    const auto dropPatches = [&](const auto& test) {
      return drop([&](uint32_t face) {
        const auto found = patches.find(sets.rootOf(face));
        return found != patches.end() && test(found->second);
      });
    };
    const auto isFin = [](const Patch& p) {
      return p.freeEdges > 0 && p.oddJunctions > p.evenJunctions &&
             length(p.areaVector) >= kLeastFlatnessOfFin * p.area;
    };
    if (const size_t count =
            dropPatches([&](const Patch& p) { return hasOneSided && p.isTwoSided; }))
      return count;
    if (const size_t count = dropPatches(isFin)) return count;
    return patches.empty() ? 0 : dropPartitions();
  }
};

}  // namespace

std::vector<bool> findSurplusFaces(std::span<const Vec3> positions, const PolygonFaces& faces,
                                   const Twins& twins, std::vector<FaceSide>& sides,
                                   Repairs& repairs) {
  SurplusFaces surplus = {positions, faces, twins, sides, std::vector<bool>(faces.faceCount())};
  std::vector<uint32_t> realSides(faces.faceCount());
  for (const FaceSide& side : sides) realSides[side.face] += side.low != side.high ? 1 : 0;
  repairs.degenerateFaces = surplus.drop([&](uint32_t face) { return realSides[face] < 3; });
  forEachEdge(sides, [&](auto edge) { repairs.junctionEdges += edge.size() > 2 ? 1 : 0; });

  repairs.duplicateFaces = surplus.drop([&](uint32_t face) { return twins.isRepeat(face); });
  for (int round = 0; round < kMostRoundsOfWalls && repairs.junctionEdges > 0; ++round) {
    const size_t dropped = surplus.dropWalls();
    if (dropped == 0) break;
    repairs.innerFaces += dropped;
  }
  return std::move(surplus.isSurplus);
}

}  // namespace cevian
