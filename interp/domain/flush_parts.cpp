#include "interp/domain/flush_parts.h"

#include <map>
#include <set>

namespace cevian {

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
