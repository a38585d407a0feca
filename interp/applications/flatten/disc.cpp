#include "interp/applications/flatten/disc.h"

#include <string>
#include "interp/geometry/domain_error.h"
#include "interp/math/disjoint_sets.h"

namespace cevian {
namespace {

/// Returns the triangles, with those that are left out collapsed onto one vertex.
std::vector<IndexTriangle> withoutCopies(std::vector<IndexTriangle> triangles) {
  const std::vector<uint32_t> first = firstCopies(triangles);
  for (uint32_t t = 0; t < triangles.size(); ++t) {
    if (first[t] != t) triangles[t].fill(triangles[t][0]);
  }
  return triangles;
}

/// How triangles hang together across their edges.
struct Sheet {
  explicit Sheet(std::vector<IndexTriangle> given)
      : triangles(withoutCopies(std::move(given))),
        halves(sortedHalfEdges(triangles)),
        pieces(triangles.size()) {
    forEachEdge(halves, [&](std::span<const HalfEdge> edge) {
      if (edge.size() > 2)
        throw DomainError("more than two faces meet at an edge", edge[2].triangle);
      if (edge.size() == 2)
        pieces.join(edge[0].triangle, edge[1].triangle, edge[0].rising == edge[1].rising);
    });
    for (uint32_t t = 0; t < triangles.size(); ++t)
      pieceCount += !repeatsVertex(triangles[t]) && pieces.rootOf(t) == t ? 1 : 0;
  }

  std::vector<IndexTriangle> triangles;
  std::vector<HalfEdge> halves;
  DisjointSets pieces;
  size_t pieceCount = 0;
};

/// Joins the vertices along edges at which two pieces meet. A cut within one piece stays open.
void stitchPieces(std::span<const Vec3> positions, const Sheet& sheet, DisjointSets& joined) {
  const std::vector<IndexTriangle> welded =
      withoutCopies(weldTriangles(positions, sheet.triangles));
  std::vector<bool> isKept(positions.size());
  forEachEdge(sortedHalfEdges(welded), [&](std::span<const HalfEdge> edge) {
    const auto vertexAt = [&](const HalfEdge& half, bool isLow) {
      return sheet.triangles[half.triangle][(half.corner + (half.rising == isLow ? 0 : 1)) % 3];
    };
    for (const HalfEdge& half : edge) {
      const bool isOtherPiece =
          sheet.pieces.rootOf(half.triangle) != sheet.pieces.rootOf(edge[0].triangle);
      for (const bool isLow : {true, false}) {
        isKept[vertexAt(half, isLow)] = true;
        if (isOtherPiece) joined.join(vertexAt(half, isLow), vertexAt(edge[0], isLow));
      }
    }
  });
  // The vertices of faces that are left out, as copies or for want of area, follow one that is
  // kept.
  const std::vector<uint32_t> first = weldVertices(positions);
  std::vector<uint32_t> kept = first;
  for (uint32_t vertex = 0; vertex < first.size(); ++vertex) {
    if (isKept[vertex]) kept[first[vertex]] = vertex;
  }
  for (uint32_t vertex = 0; vertex < first.size(); ++vertex) {
    if (!isKept[vertex]) joined.join(vertex, kept[first[vertex]]);
  }
}

uint32_t cornerAt(const HalfEdge& half, bool isLow) {
  return 3 * half.triangle + (half.corner + (half.rising == isLow ? 0 : 1)) % 3;
}

/// Groups the corners, three to a triangle.
DisjointSets fansOf(const Sheet& sheet, const std::vector<bool>& turned) {
  DisjointSets fans(3 * sheet.triangles.size());
  forEachEdge(sheet.halves, [&](std::span<const HalfEdge> edge) {
    if (edge.size() < 2) return;
    if ((edge[0].rising != turned[edge[0].triangle]) ==
        (edge[1].rising != turned[edge[1].triangle]))
      throw DomainError("the mesh has only one side, like a Moebius strip", edge[0].triangle);
    for (const bool isLow : {true, false})
      fans.join(cornerAt(edge[0], isLow), cornerAt(edge[1], isLow));
  });
  return fans;
}

std::vector<Disc::Loop> loopsOf(const Disc& disc) {
  std::vector<uint32_t> next(disc.nodes.size(), Disc::kUnused);
  forEachEdge(sortedHalfEdges(disc.triangles), [&](std::span<const HalfEdge> edge) {
    const HalfEdge& half = edge[0];
    if (edge.size() == 1)
      next[half.rising ? half.low : half.high] = half.rising ? half.high : half.low;
  });
  std::vector<Disc::Loop> loops;
  for (uint32_t start = 0; start < next.size(); ++start) {
    if (next[start] == Disc::kUnused) continue;
    Disc::Loop& loop = loops.emplace_back();
    for (uint32_t node = start; next[node] != Disc::kUnused;
         node = std::exchange(next[node], Disc::kUnused))
      loop.push_back(node);
  }
  return loops;
}

void requireNoHandles(const Disc& disc, const std::vector<Disc::Loop>& loops) {
  int64_t openEdges = 0;
  for (const Disc::Loop& loop : loops) openEdges += std::ssize(loop);
  const int64_t faces = std::ssize(disc.triangles), edges = (3 * faces + openEdges) / 2;
  const int64_t handles = (2 - std::ssize(loops) - (std::ssize(disc.nodes) - edges + faces)) / 2;
  const std::string counted = handles == 1 ? "a handle" : std::to_string(handles) + " handles";
  if (loops.empty()) {
    throw DomainError("the mesh is closed" + (handles > 0 ? ", with " + counted : "") +
                      ", so it is not a disc; cut it open first");
  }
  if (handles > 0)
    throw DomainError("the mesh has " + counted + ", so it is not a disc; cut through each first");
}

}  // namespace

Disc::Disc(std::span<const Vec3> positions, std::span<const IndexTriangle> given,
           EmptyEdges emptyEdges)
    : vertexNodes(positions.size(), kUnused), cornerNodes(given.size()) {
  checkTriangles(positions, given);
  Sheet sheet({given.begin(), given.end()});
  DisjointSets groups(positions.size());
  if (sheet.pieceCount > 1) stitchPieces(positions, sheet, groups);
  // An edge without length gives its ends no weights to hold them apart, so they become one node.
  if (sheet.pieceCount > 1 || emptyEdges == EmptyEdges::kCollapse) {
    for (const IndexTriangle& t : given) {
      for (int i = 0; i < 3; ++i) {
        if (positions[t[i]] == positions[t[(i + 1) % 3]]) groups.join(t[i], t[(i + 1) % 3]);
      }
    }
  }
  std::vector<IndexTriangle> joined(given.begin(), given.end());
  for (IndexTriangle& t : joined)
    t = {groups.rootOf(t[0]), groups.rootOf(t[1]), groups.rootOf(t[2])};
  if (!std::ranges::equal(joined, given)) sheet = Sheet(std::move(joined));
  if (sheet.pieceCount != 1) {
    throw DomainError(sheet.pieceCount == 0 ? "the mesh has no area"
                                            : "the mesh is in " + std::to_string(sheet.pieceCount) +
                                                  " pieces, so it is not a disc");
  }

  const std::vector<bool> turned = sheet.pieces.minority();
  const DisjointSets fans = fansOf(sheet, turned);
  std::vector<uint32_t> fanNodes(3 * given.size(), kUnused);
  for (uint32_t t = 0; t < given.size(); ++t) {
    if (repeatsVertex(sheet.triangles[t])) continue;
    for (uint32_t i = 0; i < 3; ++i) {
      uint32_t& node = fanNodes[fans.rootOf(3 * t + i)];
      if (node == kUnused) {
        node = vertexNodes[groups.rootOf(given[t][i])] = nodes.size();
        nodes.push_back(positions[given[t][i]]);
      }
      cornerNodes[t][i] = node;
    }
    const auto [a, b, c] = cornerNodes[t];
    triangles.push_back(turned[t] ? IndexTriangle{a, c, b} : IndexTriangle{a, b, c});
    sources.push_back(t);
  }
  for (uint32_t vertex = 0; vertex < positions.size(); ++vertex)
    vertexNodes[vertex] = vertexNodes[groups.rootOf(vertex)];
  for (uint32_t t = 0; t < given.size(); ++t) {
    if (!repeatsVertex(sheet.triangles[t])) continue;
    for (int i = 0; i < 3; ++i) cornerNodes[t][i] = vertexNodes[given[t][i]];
  }

  holes = loopsOf(*this);
  requireNoHandles(*this, holes);
  const auto longest = std::ranges::max_element(holes, {}, [&](const Loop& loop) {
    double sum = 0;
    for (size_t i = 0; i < loop.size(); ++i)
      sum += length(nodes[loop[(i + 1) % loop.size()]] - nodes[loop[i]]);
    return sum;
  });
  border = std::move(*longest);
  holes.erase(longest);
}

void Disc::bridgeHoles() {
  for (const Loop& hole : std::exchange(holes, {})) {
    Vec3 sum;
    for (size_t i = 0; i < hole.size(); ++i) {
      sum += nodes[hole[i]];
      triangles.push_back({uint32_t(nodes.size()), hole[(i + 1) % hole.size()], hole[i]});
    }
    nodes.push_back(sum / double(hole.size()));
  }
}

}  // namespace cevian
