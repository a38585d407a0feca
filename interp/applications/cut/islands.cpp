#include "interp/applications/cut/fragment.h"
#include "interp/geometry/inside_test.h"
#include "interp/math/box_tree.h"
#include "interp/math/disjoint_sets.h"

namespace cevian {
namespace {

/// Whether a plane with `gap` to spare fits between them. It tries the directions that suffice for
/// a gap of 0, so corners that are a little further apart may count as near.
bool areApart(const TriangleCorners& s, const TriangleCorners& t, double gap) {
  const auto divides = [&](Vec3 direction) {
    const auto spanOf = [&](const TriangleCorners& own) {
      return std::minmax({dot(own[0] - s[0], direction), dot(own[1] - s[0], direction),
                          dot(own[2] - s[0], direction)});
    };
    const auto first = spanOf(s), second = spanOf(t);
    return std::max(first.first - second.second, second.first - first.second) >
           gap * length(direction);
  };
  if (divides(scaledNormal(s)) || divides(scaledNormal(t))) return true;
  for (int i = 0; i < 3; ++i) {
    const Vec3 edge = s[(i + 1) % 3] - s[i];
    if (divides(cross(edge, scaledNormal(s))) ||
        divides(cross(t[(i + 1) % 3] - t[i], scaledNormal(t))))
      return true;
    for (int j = 0; j < 3; ++j) {
      if (divides(cross(edge, t[(j + 1) % 3] - t[j]))) return true;
    }
  }
  return false;
}

/// Triangles that hang together by their vertices.
struct Chunk {
  std::vector<IndexTriangle> triangles;
  Box3 bounds;
  double volume = 0;  ///< Six times that within it. It is negative for a cavity, and 0 for a sheet.
};

void joinTouching(std::span<const Vec3> positions, std::span<const Chunk> chunks, double gap,
                  DisjointSets& islands) {
  std::vector<std::pair<uint32_t, IndexTriangle>> triangles;
  std::vector<Box3> boxes;
  for (uint32_t c = 0; c < chunks.size(); ++c) {
    for (const IndexTriangle& triangle : chunks[c].triangles) {
      triangles.emplace_back(c, triangle);
      boxes.push_back(Box3::around(cornersAt(positions, triangle)));
    }
  }
  const BoxTree tree(boxes);
  // Whatever touches the largest chunk finds that out by itself.
  const Chunk* largest = &*std::ranges::max_element(
      chunks, {}, [](const Chunk& chunk) { return chunk.triangles.size(); });
  for (size_t t = 0; t < triangles.size(); ++t) {
    const uint32_t own = triangles[t].first;
    if (&chunks[own] == largest) continue;
    tree.findTouching(boxes[t].grown({gap, gap, gap}), [&](uint32_t other) {
      if (islands.rootOf(own) != islands.rootOf(triangles[other].first) &&
          !areApart(cornersAt(positions, triangles[t].second),
                    cornersAt(positions, triangles[other].second), gap))
        islands.join(own, triangles[other].first);
    });
  }
}

/// A cavity, or anything else that lies in the material of a shell, goes with the smallest such.
void joinBuried(std::span<const Vec3> positions, std::span<const Chunk> chunks,
                DisjointSets& islands) {
  std::vector<Box3> boxes(chunks.size());
  std::ranges::transform(chunks, boxes.begin(), &Chunk::bounds);
  const BoxTree tree(std::move(boxes));
  std::vector<std::optional<InsideTest>> insides(chunks.size());
  for (uint32_t own = 0; own < chunks.size(); ++own) {
    const Vec3 point = positions[chunks[own].triangles[0][0]];
    int winding = 0;
    std::optional<uint32_t> holder;
    tree.findTouching({point, point, false}, [&](uint32_t other) {
      const double volume = chunks[other].volume;
      if (other == own || volume == 0) return;
      std::optional<InsideTest>& inside = insides[other];
      if (!inside) inside.emplace(positions, chunks[other].triangles);
      if (!inside->contains(point)) return;
      winding += volume > 0 ? 1 : -1;
      if (volume > std::abs(chunks[own].volume) && (!holder || volume < chunks[*holder].volume))
        holder = other;
    });
    if (winding > 0 && holder) islands.join(own, *holder);
  }
}

/// Numbers the sets in the order of their first items, and returns how many there are.
uint32_t numberSets(const DisjointSets& sets, std::span<uint32_t> numbers) {
  std::vector<uint32_t> ofRoot(numbers.size(), UINT32_MAX);
  uint32_t count = 0;
  for (uint32_t item = 0; item < numbers.size(); ++item) {
    uint32_t& number = ofRoot[sets.rootOf(item)];
    if (number == UINT32_MAX) number = count++;
    numbers[item] = number;
  }
  return count;
}

}  // namespace

std::vector<Piece> islandsOf(Piece piece, const CutModel& model, double gap) {
  const auto forEachTriangle = [&](const auto& visit) {
    for (const Piece::SkinTriangle& own : piece.skin)
      visit(own.vertices, model.isSheet(own.source));
    for (const CutTriangle& own : piece.cuts) visit(own.vertices, false);
  };
  DisjointSets connected(piece.positions.size());
  forEachTriangle([&](const IndexTriangle& vertices, bool /*isSheet*/) {
    connected.join(vertices[0], vertices[1]);
    connected.join(vertices[0], vertices[2]);
  });
  // A vertex that has lost its triangles must not make a chunk.
  std::vector<bool> isUsed(piece.positions.size());
  uint32_t anyUsed = 0;
  forEachTriangle([&](const IndexTriangle& vertices, bool /*isSheet*/) {
    for (const uint32_t vertex : vertices) isUsed[anyUsed = vertex] = true;
  });
  for (uint32_t vertex = 0; vertex < isUsed.size(); ++vertex) {
    if (!isUsed[vertex]) connected.join(vertex, anyUsed);
  }
  std::vector<uint32_t> chunkOf(piece.positions.size());
  std::vector<Chunk> chunks(numberSets(connected, chunkOf));
  std::vector<Piece> result;
  if (chunks.size() == 1) {
    result.push_back(std::move(piece));
    return result;
  }
  forEachTriangle([&](const IndexTriangle& vertices, bool isSheet) {
    Chunk& chunk = chunks[chunkOf[vertices[0]]];
    chunk.triangles.push_back(vertices);
    const TriangleCorners corners = cornersAt(piece.positions, vertices);
    chunk.bounds.extend(Box3::around(corners));
    if (!isSheet)
      chunk.volume +=
          dot(corners[0] - piece.positions[chunk.triangles[0][0]], scaledNormal(corners));
  });
  DisjointSets islands(chunks.size());
  joinTouching(piece.positions, chunks, gap, islands);
  joinBuried(piece.positions, chunks, islands);

  std::vector<uint32_t> islandOf(chunks.size()), numbers(piece.positions.size());
  result.resize(numberSets(islands, islandOf));
  for (uint32_t vertex = 0; vertex < numbers.size(); ++vertex) {
    if (!isUsed[vertex]) continue;
    std::vector<Vec3>& own = result[islandOf[chunkOf[vertex]]].positions;
    numbers[vertex] = own.size();
    own.push_back(piece.positions[vertex]);
  }
  const auto handOut = [&](auto list) {
    for (auto triangle : piece.*list) {
      Piece& island = result[islandOf[chunkOf[triangle.vertices[0]]]];
      for (uint32_t& vertex : triangle.vertices) vertex = numbers[vertex];
      (island.*list).push_back(triangle);
    }
  };
  handOut(&Piece::skin);
  handOut(&Piece::cuts);
  return result;
}

}  // namespace cevian
