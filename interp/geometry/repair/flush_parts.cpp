#include <map>
#include <set>
#include <unordered_map>
#include <utility>

#include "interp/geometry/repair/steps.h"

namespace cevian {

namespace {

/// For each vertex, whether it belongs only to surfaces that are closed without any welding.
std::vector<bool> verticesOfClosedPieces(const PolygonFaces& faces, size_t vertexCount) {
  std::vector<uint32_t> unwelded(vertexCount);
  std::iota(unwelded.begin(), unwelded.end(), 0);
  const std::vector<FaceSide> sides = sortedSides(faces, unwelded);
  const DisjointSets pieces = patchesOf(sides, faces.faceCount());
  // A face and its own back are closed too, but they enclose nothing.
  const Twins twins(faces, sides);
  std::vector<bool> isOpen(faces.faceCount()), result(vertexCount, true);
  forEachEdge(sides, [&](std::span<const FaceSide> edge) {
    for (const FaceSide& side : edge) {
      if ((edge.size() != 2 && side.low != side.high) || twins.isRepeat(side.face))
        isOpen[pieces.rootOf(side.face)] = true;
    }
  });
  for (const FaceSide& side : sides) {
    if (isOpen[pieces.rootOf(side.face)]) result[side.low] = result[side.high] = false;
  }
  return result;
}

bool enclosesVolume(std::span<const Vec3> positions, const PolygonFaces& faces, size_t firstFace,
                    size_t endFace) {
  // A surface has a volume if that exceeds this share of the cube of its size. Less is only the
  // rounding between a flat sheet and its back.
  constexpr double kLeastShare = 1e-6;
  const Vec3 origin = positions[faces.verticesOf(firstFace)[0]];
  double volume = 0, area = 0;
  for (size_t t = faces.firstTriangle(firstFace); t < faces.firstTriangle(endFace); ++t) {
    const TriangleCorners p = cornersAt(positions, faces.triangles()[t]);
    volume += dot(p[0] - origin, scaledNormal(p));
    area += length(scaledNormal(p));
  }
  return std::abs(volume) > kLeastShare * area * std::sqrt(area);
}

/// For each face, 0 or the number of a run of consecutive faces that make a closed surface.
std::vector<uint32_t> closedRuns(std::span<const Vec3> positions, const PolygonFaces& faces,
                                 std::span<const FaceSide> sides, const Twins& twins) {
  // The sides of a closed surface cancel, so the running sum returns to an earlier value.
  std::vector<uint64_t> hashes(faces.faceCount());
  for (const FaceSide& side : sides) {
    if (side.low != side.high) hashes[side.face] += hashOfDirection(side);
  }
  std::vector<uint32_t> runs(faces.faceCount());
  std::unordered_map<uint64_t, uint32_t> starts = {{0, 0}};
  uint64_t sum = 0;
  for (uint32_t end = 1, count = 0; end <= runs.size(); ++end) {
    const auto [start, isNew] = starts.try_emplace(sum += hashes[end - 1], end);
    if (isNew) continue;
    const uint32_t first = std::exchange(start->second, end);
    const Twins::Pair* pair = twins.pairOf(first);
    const bool isFrontAndBack =
        pair != nullptr && pair->first.size() + pair->second.size() == end - first;
    if (isFrontAndBack || !enclosesVolume(positions, faces, first, end)) continue;
    std::fill(runs.begin() + first, runs.begin() + end, ++count);
    starts = {{sum, end}};
  }
  return runs;
}

}  // namespace

std::vector<uint32_t> piecesOfVertices(std::span<const Vec3> positions, const PolygonFaces& faces,
                                       std::span<const FaceSide> weldedSides, const Twins& twins) {
  const std::vector<uint32_t> runs = closedRuns(positions, faces, weldedSides, twins);
  // A run stays with the rest if an open surface ends on it, or if it shares a vertex's number.
  std::vector<bool> isTied(faces.faceCount() + 1);
  forEachEdge(weldedSides, [&](std::span<const FaceSide> edge) {
    if (std::ranges::all_of(edge, [&](const FaceSide& side) { return runs[side.face] != 0; }))
      return;
    for (const FaceSide& side : edge) isTied[runs[side.face]] = true;
  });
  constexpr uint32_t kUnused = UINT32_MAX;
  std::vector<uint32_t> pieces(positions.size(), kUnused);
  for (size_t face = 0; face < runs.size(); ++face) {
    for (const uint32_t vertex : faces.verticesOf(face)) {
      if (pieces[vertex] != kUnused && pieces[vertex] != runs[face])
        isTied[pieces[vertex]] = isTied[runs[face]] = true;
      pieces[vertex] = runs[face];
    }
  }
  const std::vector<bool> isClosed = verticesOfClosedPieces(faces, positions.size());
  for (uint32_t vertex = 0; vertex < pieces.size(); ++vertex) {
    if (isClosed[vertex]) {
      pieces[vertex] = isTied.size() + vertex;
    } else if (isTied[pieces[vertex]]) {
      pieces[vertex] = 0;
    }
  }
  return pieces;
}

Grouping divideAtWalls(std::span<const Vec3> positions, const PolygonFaces& faces,
                       const Twins& twins, std::vector<FaceSide> skin,
                       const std::vector<bool>& isInward, std::span<const FaceSide> walls) {
  std::set<uint32_t> wallFaces;
  std::vector<bool> isSkin(faces.faceCount());
  for (const FaceSide& side : skin) isSkin[side.face] = true;
  for (const FaceSide& side : walls) wallFaces.insert(side.face);
  skin.insert(skin.end(), walls.begin(), walls.end());
  sortSides(skin, positions.size());
  const DisjointSets regions = regionsOf(positions, faces, skin);
  const auto regionBy = [&](uint32_t face, bool isInFront) {
    return regions.rootOf(2 * face + (isInFront ? 0 : 1));
  };

  struct Compartment {
    uint32_t firstFace;
    bool isWoundInwards;
  };
  std::map<uint32_t, Compartment> compartments;
  Grouping result = {DisjointSets(faces.faceCount()), std::vector<bool>(faces.faceCount()),
                     std::vector<bool>(faces.faceCount(), true)};
  const auto add = [&](uint32_t face, uint32_t region, bool facesRegion) {
    const Compartment& own =
        compartments.try_emplace(region, Compartment{face, facesRegion}).first->second;
    result.groups.join(own.firstFace, face);
    result.isTurned[face] = facesRegion != own.isWoundInwards;
    result.isSurplus[face] = false;
  };
  std::set<uint32_t> outside;
  for (uint32_t face = 0; face < faces.faceCount(); ++face) {
    if (!isSkin[face]) continue;
    add(face, regionBy(face, isInward[face]), isInward[face]);
    outside.insert(regionBy(face, !isInward[face]));
  }
  for (const uint32_t face : wallFaces) {
    const Twins::Pair& pair = *twins.pairOf(face);
    const uint32_t front = regionBy(face, true), behind = regionBy(face, false);
    if (face != pair.first[0] || front == behind) continue;
    // A copy belongs to the side that winds as it does. If both wind alike, the file's order tells.
    bool firstGoesInFront = false;
    if (compartments.contains(front) && compartments.contains(behind)) {
      firstGoesInFront = pair.isReversed
                             ? compartments[front].isWoundInwards
                             : compartments[front].firstFace < compartments[behind].firstFace;
    }
    const auto addCopy = [&](const std::vector<uint32_t>& copy, bool goesInFront, bool isReversed) {
      const uint32_t region = goesInFront ? front : behind;
      if (outside.contains(region)) return;
      for (const uint32_t member : copy) add(member, region, goesInFront != isReversed);
    };
    addCopy(pair.first, firstGoesInFront, false);
    addCopy(pair.second, !firstGoesInFront, pair.isReversed);
  }
  return result;
}

}  // namespace cevian
