#include <algorithm>
#include <set>
#include <tuple>

#include "interp/geometry/repair/steps.h"
#include "interp/math/box_tree.h"

namespace cevian {
namespace {

/// A crack is much narrower than the edges along it are long. A wider gap is part of the shape.
constexpr double kWidestShareOfEdge = 0.3;

struct BorderVertex {
  uint32_t vertex, corner;
  double longestEdge = 0;
  std::vector<uint32_t> faces = {};
};

/// Returns the border's vertices, by rising number.
std::vector<BorderVertex> verticesOf(std::span<const Vec3> positions,
                                     std::span<const FaceSide> border) {
  std::vector<std::tuple<uint32_t, uint32_t, const FaceSide*>> ends;
  for (const FaceSide& side : border) {
    ends.emplace_back(side.low, side.lowCorner, &side);
    ends.emplace_back(side.high, side.highCorner, &side);
  }
  std::ranges::sort(ends);
  std::vector<BorderVertex> vertices;
  for (const auto& [vertex, corner, side] : ends) {
    if (vertices.empty() || vertices.back().vertex != vertex) vertices.push_back({vertex, corner});
    BorderVertex& own = vertices.back();
    own.longestEdge =
        std::max(own.longestEdge, length(positions[side->high] - positions[side->low]));
    own.faces.push_back(side->face);
  }
  return vertices;
}

BoxTree treeOf(std::span<const Vec3> positions, std::span<const BorderVertex> vertices) {
  std::vector<Box3> boxes(vertices.size());
  for (size_t i = 0; i < boxes.size(); ++i) boxes[i].extend(positions[vertices[i].vertex]);
  return BoxTree(std::move(boxes));
}

Box3 surroundings(std::initializer_list<Vec3> points, double reach) {
  return Box3::around(points).grown({reach, reach, reach});
}

bool shareAFace(std::span<const uint32_t> a, std::span<const uint32_t> b) {
  return std::ranges::find_first_of(a, b) != a.end();
}

/// For each vertex, the first within reach that has not itself been taken.
std::vector<uint32_t> joinAll(std::span<const Vec3> positions,
                              std::span<const BorderVertex> vertices, double reach) {
  const BoxTree tree = treeOf(positions, vertices);
  std::vector<uint32_t> targets(vertices.size());
  std::iota(targets.begin(), targets.end(), 0);
  for (uint32_t i = 0; i < vertices.size(); ++i) {
    if (targets[i] != i) continue;
    tree.findTouching(surroundings({positions[vertices[i].vertex]}, reach), [&](uint32_t other) {
      if (other > i && targets[other] == other) targets[other] = i;
    });
  }
  return targets;
}

/// The same, by joining the closest pairs first, and never two corners of one face.
std::vector<uint32_t> joinClosest(std::span<const Vec3> positions,
                                  std::vector<BorderVertex> vertices, double reach) {
  const BoxTree tree = treeOf(positions, vertices);
  const auto placeOf = [&](uint32_t i) { return positions[vertices[i].vertex]; };
  const auto reachOf = [&](uint32_t i) {
    return std::min(reach, kWidestShareOfEdge * vertices[i].longestEdge);
  };
  // This keeps the work linear where the tips of very many slivers meet.
  constexpr size_t kMostPartners = 16;
  std::vector<std::tuple<double, uint32_t, uint32_t>> pairs, own;
  for (uint32_t i = 0; i < vertices.size(); ++i) {
    own.clear();
    tree.findTouching(surroundings({placeOf(i)}, reachOf(i)), [&](uint32_t other) {
      const double gap = length(placeOf(other) - placeOf(i));
      if (other > i && gap <= std::min(reachOf(i), reachOf(other))) own.emplace_back(gap, i, other);
    });
    std::ranges::sort(own);
    pairs.insert(pairs.end(), own.begin(), own.begin() + long(std::min(own.size(), kMostPartners)));
  }
  std::ranges::sort(pairs);
  DisjointSets clusters(vertices.size());
  for (const auto& [gap, i, j] : pairs) {
    const uint32_t a = clusters.rootOf(i), b = clusters.rootOf(j);
    if (a == b || length(placeOf(a) - placeOf(b)) > 2 * reach ||
        shareAFace(vertices[a].faces, vertices[b].faces))
      continue;
    clusters.join(a, b);
    const uint32_t root = clusters.rootOf(a);
    std::ranges::copy(vertices[root == a ? b : a].faces, std::back_inserter(vertices[root].faces));
  }
  std::vector<uint32_t> targets(vertices.size());
  for (uint32_t i = 0; i < targets.size(); ++i) targets[i] = clusters.rootOf(i);
  return targets;
}

}  // namespace

std::vector<FaceSide> borderOf(std::span<const FaceSide> sides) {
  std::vector<FaceSide> border;
  forEachEdge(sides, [&](std::span<const FaceSide> edge) {
    if (edge.size() == 1 && edge[0].low != edge[0].high) border.push_back(edge[0]);
  });
  return border;
}

size_t closeCracks(std::span<Vec3> positions, std::span<const uint32_t> welded,
                   std::span<const FaceSide> border, double reach, bool mayCollapse) {
  const std::vector<BorderVertex> vertices = verticesOf(positions, border);
  const std::vector<uint32_t> targets =
      mayCollapse ? joinAll(positions, vertices, reach) : joinClosest(positions, vertices, reach);
  size_t moved = 0;
  for (size_t i = 0; i < targets.size(); ++i) {
    positions[vertices[i].vertex] = positions[vertices[targets[i]].vertex];
    moved += targets[i] != i ? 1 : 0;
  }
  for (size_t v = 0; v < positions.size() && moved > 0; ++v) positions[v] = positions[welded[v]];
  return moved;
}

std::vector<Stitch> stitchJunctions(std::span<const Vec3> positions, std::vector<FaceSide>& sides,
                                    double reach) {
  const std::vector<FaceSide> border = borderOf(sides);
  const std::vector<BorderVertex> vertices = verticesOf(positions, border);
  const BoxTree tree = treeOf(positions, vertices);
  std::vector<Stitch> stitches;
  std::vector<FaceSide> added;
  std::set<std::pair<uint32_t, uint32_t>> splitEdges;
  for (const FaceSide& side : border) {
    BorderVertex from = {side.low, side.lowCorner}, to = {side.high, side.highCorner};
    if (!side.rising) std::swap(from, to);
    const Vec3 start = positions[from.vertex], edge = positions[to.vertex] - start;
    const double size = length(edge);
    std::vector<std::pair<double, const BorderVertex*>> stops;
    tree.findTouching(surroundings({start, start + edge}, reach), [&](uint32_t i) {
      const Vec3 offset = positions[vertices[i].vertex] - start;
      const double along = dot(offset, edge) / size, gap = length(offset - edge * (along / size));
      if (gap <= reach && gap < kWidestShareOfEdge * std::min(along, size - along) &&
          vertices[i].vertex != to.vertex && !shareAFace(vertices[i].faces, {&side.face, 1}))
        stops.emplace_back(along, &vertices[i]);
    });
    if (stops.empty()) continue;
    std::ranges::sort(stops);
    stops.emplace_back(size, &to);
    splitEdges.emplace(side.low, side.high);
    const BorderVertex* last = &from;
    for (const auto& [along, next] : stops) {
      added.push_back(
          FaceSide::between(side.face, last->vertex, last->corner, next->vertex, next->corner));
      if (last != &from) stitches.push_back({side.face, {from.corner, last->corner, next->corner}});
      last = next;
    }
  }
  if (added.empty()) return stitches;
  std::erase_if(sides, [&](const FaceSide& side) {
    return splitEdges.contains({side.low, side.high});
  });
  sides.insert(sides.end(), added.begin(), added.end());
  sortSides(sides, positions.size());
  return stitches;
}

}  // namespace cevian
