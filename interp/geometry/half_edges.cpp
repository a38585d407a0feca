#include "interp/geometry/half_edges.h"

#include <bit>
#include <tuple>
#include "interp/geometry/domain_error.h"
#include "interp/math/bucket_sort.h"

namespace cevian {

void checkTriangles(std::span<const Vec3> positions, std::span<const IndexTriangle> triangles) {
  if (triangles.empty()) throw DomainError("the mesh has no faces");
  if (!std::ranges::all_of(positions, [](Vec3 p) { return isFinite(p); })) {
    throw DomainError("a vertex is not finite");
  }
  for (const IndexTriangle& triangle : triangles) {
    if (std::ranges::max(triangle) >= positions.size())
      throw DomainError("a vertex index is out of range");
  }
}

std::vector<uint32_t> weldVertices(std::span<const Vec3> positions,
                                   std::span<const uint32_t> pieces) {
  constexpr uint32_t kFree = UINT32_MAX;
  std::vector<uint32_t> slots(std::bit_ceil(2 * positions.size() + 1), kFree),
      first(positions.size());
  for (uint32_t vertex = 0; vertex < positions.size(); ++vertex) {
    uint64_t hash = pieces.empty() ? 0 : pieces[vertex];
    for (int axis = 0; axis < 3; ++axis) {
      hash ^= std::bit_cast<uint64_t>(positions[vertex][axis] + 0.0);  // -0 becomes 0.
      hash = (hash ^ hash >> 32) * 0x9E3779B97F4A7C15;
      hash ^= hash >> 29;
    }
    size_t slot = hash & (slots.size() - 1);
    while (slots[slot] != kFree && (positions[slots[slot]] != positions[vertex] ||
                                    (!pieces.empty() && pieces[slots[slot]] != pieces[vertex])))
      slot = (slot + 1) & (slots.size() - 1);
    if (slots[slot] == kFree) slots[slot] = vertex;
    first[vertex] = slots[slot];
  }
  return first;
}

std::vector<IndexTriangle> weldTriangles(std::span<const Vec3> positions,
                                         std::span<const IndexTriangle> triangles) {
  const std::vector<uint32_t> first = weldVertices(positions);
  std::vector<IndexTriangle> welded(triangles.begin(), triangles.end());
  for (IndexTriangle& t : welded) t = {first[t[0]], first[t[1]], first[t[2]]};
  return welded;
}

std::vector<uint32_t> firstCopies(std::span<const IndexTriangle> triangles) {
  using Entry = std::pair<IndexTriangle, uint32_t>;
  std::vector<Entry> entries(triangles.size());
  size_t buckets = 0;
  for (uint32_t t = 0; t < triangles.size(); ++t) {
    entries[t] = {triangles[t], t};
    std::ranges::sort(entries[t].first);
    buckets = std::max<size_t>(buckets, entries[t].first[0] + 1);
  }
  bucketSort(
      entries, buckets, [](const Entry& entry) { return entry.first[0]; }, std::identity());
  std::vector<uint32_t> first(triangles.size());
  for (size_t k = 0; k < entries.size(); ++k) {
    const bool repeats = k > 0 && entries[k].first == entries[k - 1].first;
    first[entries[k].second] = repeats ? first[entries[k - 1].second] : entries[k].second;
  }
  return first;
}

std::vector<HalfEdge> sortedHalfEdges(std::span<const IndexTriangle> triangles) {
  std::vector<HalfEdge> halves;
  halves.reserve(3 * triangles.size());
  size_t buckets = 0;
  for (uint32_t t = 0; t < triangles.size(); ++t) {
    if (repeatsVertex(triangles[t])) continue;
    for (uint8_t i = 0; i < 3; ++i) {
      const uint32_t from = triangles[t][i], to = triangles[t][(i + 1) % 3];
      halves.push_back({std::min(from, to), std::max(from, to), t, i, from < to});
      buckets = std::max<size_t>(buckets, from + 1);
    }
  }
  bucketSort(
      halves, buckets, [](const HalfEdge& half) { return half.low; },
      [](const HalfEdge& half) { return std::pair(half.high, half.triangle); });
  return halves;
}

void sortSides(std::vector<FaceSide>& sides, size_t vertexCount) {
  bucketSort(
      sides, vertexCount, [](const FaceSide& side) { return side.low; },
      [](const FaceSide& side) { return std::pair(side.high, side.lowCorner); });
}

std::vector<FaceSide> sortedSides(const PolygonFaces& faces, std::span<const uint32_t> welded) {
  const std::vector<uint32_t>& vertices = faces.cornerVertices();
  std::vector<FaceSide> sides(vertices.size());
  forEachChunk(faces.faceCount(), kFacesInTask, [&](size_t firstFace, size_t endFace) {
    for (uint32_t face = firstFace; face < endFace; ++face) {
      const uint32_t first = faces.firstCorner(face), end = faces.firstCorner(face + 1);
      for (uint32_t from = first; from < end; ++from) {
        const uint32_t to = from + 1 < end ? from + 1 : first;
        sides[from] =
            FaceSide::between(face, welded[vertices[from]], from, welded[vertices[to]], to);
      }
    }
  });
  sortSides(sides, welded.size());
  return sides;
}

DisjointSets patchesOf(std::span<const FaceSide> sides, size_t faceCount) {
  DisjointSets patches(faceCount);
  forEachEdge(sides, [&](std::span<const FaceSide> edge) {
    if (edge.size() == 2 && edge[0].low != edge[0].high)
      patches.join(edge[0].face, edge[1].face, edge[0].rising == edge[1].rising);
  });
  return patches;
}

DisjointSets regionsOf(std::span<const Vec3> positions, const PolygonFaces& faces,
                       std::span<const FaceSide> sides) {
  DisjointSets regions(2 * faces.faceCount());
  std::vector<std::pair<double, uint32_t>> around;  // The angle, and the side that faces onwards.
  forEachEdge(sides, [&](std::span<const FaceSide> edge) {
    if (edge.size() < 2) return;
    const Frame frame = Frame::around(normalized(positions[edge[0].high] - positions[edge[0].low]));
    around.clear();
    for (const FaceSide& side : edge) {
      const Vec2 away =
          frame.project(cross(faces.normal(side.face), side.rising ? frame.normal : -frame.normal));
      around.emplace_back(std::atan2(away.y, away.x), 2 * side.face + (side.rising ? 0 : 1));
    }
    std::ranges::sort(around);
    for (size_t i = 0; i < around.size(); ++i)
      regions.join(around[i].second, around[(i + 1) % around.size()].second ^ 1);
  });
  return regions;
}

}  // namespace cevian
