#include <algorithm>
#include <cassert>
#include <utility>

#include "interp/applications/cut/fragment.h"
#include "interp/geometry/half_edges.h"

namespace cevian {
namespace {

/// A round of separateCrowdedEdges() changes each triangle at most once, so a triangle with several
/// crowded edges takes several rounds. More than three are rare.
constexpr int kMostRounds = 16;

/// Whether each edge is run along as often one way as the other.
[[maybe_unused]] bool isClosed(const Piece& piece) {
  std::vector<DirectedEdge> edges;
  const auto add = [&](const auto& triangle) {
    const auto [a, b, c] = triangle.vertices;
    edges.insert(edges.end(), {{a, b}, {b, c}, {c, a}});
  };
  std::ranges::for_each(piece.skin, add);
  std::ranges::for_each(piece.cuts, add);
  cancelOpposites(edges);
  return edges.empty();
}

/// The first vertex of each cluster takes the place of the others.
void joinClusters(const DisjointSets& clusters, Fragment& fragment) {
  const std::vector<Vec3>& positions = fragment.positions;
  std::vector<uint32_t> firsts(positions.size());
  std::iota(firsts.begin(), firsts.end(), 0);
  for (uint32_t v = 0; v < positions.size(); ++v) {
    uint32_t& first = firsts[clusters.rootOf(v)];
    if (comesBefore(positions[v], positions[first])) first = v;
  }
  for (Fragment::Corner& corner : fragment.corners)
    corner.vertex = firsts[clusters.rootOf(corner.vertex)];
  for (Fragment::Cap& cap : fragment.caps) {
    for (DirectedEdge& edge : cap.edges)
      edge = {firsts[clusters.rootOf(edge[0])], firsts[clusters.rootOf(edge[1])]};
  }
}

void collapseShortEdges(Fragment& fragment, double shortest) {
  const std::vector<Vec3>& positions = fragment.positions;
  DisjointSets clusters(positions.size());
  bool isAnyShort = false;
  const auto joinIfShort = [&](uint32_t a, uint32_t b) {
    const Vec3 step = positions[b] - positions[a];
    if (dot(step, step) > shortest * shortest) return;
    clusters.join(a, b);
    isAnyShort = true;
  };
  for (const Fragment::Facet& facet : fragment.facets) {
    const std::span<const Fragment::Corner> corners = fragment.cornersOf(facet);
    for (uint32_t from = corners.back().vertex; const Fragment::Corner& to : corners)
      joinIfShort(std::exchange(from, to.vertex), to.vertex);
  }
  for (const Fragment::Cap& cap : fragment.caps) {
    for (const auto [from, to] : cap.edges) joinIfShort(from, to);
  }
  if (isAnyShort) joinClusters(clusters, fragment);
  for (Fragment::Cap& cap : fragment.caps) cancelOpposites(cap.edges);
}

/// Both sides of a cut get the same triangles, so they fit even where vertices were snapped.
std::vector<IndexTriangle> trianglesOf(const Fragment::Cap& cap, double shortest,
                                       std::vector<Vec3>& positions) {
  const auto isBefore = [&](uint32_t a, uint32_t b) {
    return positions[a] == positions[b] ? a < b : comesBefore(positions[a], positions[b]);
  };
  std::vector<uint32_t> vertices;
  vertices.reserve(cap.edges.size());
  for (const DirectedEdge& edge : cap.edges) vertices.push_back(edge[0]);
  std::ranges::sort(vertices, isBefore);
  const bool isReversed = comesBefore(cap.normal, {});
  // Adding zero turns a negative zero, which would choose another frame, into a plain one.
  const Frame frame = Frame::around((isReversed ? -cap.normal : cap.normal) + Vec3{});
  std::vector<Vec2> points;
  points.reserve(vertices.size());
  for (const uint32_t vertex : vertices)
    points.push_back(frame.project(positions[vertex] - positions[vertices[0]]));
  std::vector<DirectedEdge> edges = cap.edges;
  for (DirectedEdge& edge : edges) {
    for (uint32_t& end : edge)
      end = std::ranges::lower_bound(vertices, end, isBefore) - vertices.begin();
    if (isReversed) std::swap(edge[0], edge[1]);
  }
  std::vector<IndexTriangle> triangles = triangulateRegion(points, std::move(edges), 2 * shortest);
  while (vertices.size() < points.size()) {
    const Vec2 crossing = points[vertices.size()];
    vertices.push_back(positions.size());
    positions.push_back(positions[vertices[0]] + frame.fromLocal({crossing.x, crossing.y, 0}));
  }
  for (IndexTriangle& triangle : triangles) {
    for (uint32_t& vertex : triangle) vertex = vertices[vertex];
    if (isReversed) std::swap(triangle[1], triangle[2]);
  }
  return triangles;
}

/// Gives a triangle's edge a vertex, and returns the half that is split off.
template <class Triangle>
Triangle splitEdge(Triangle& triangle, DirectedEdge edge, uint32_t vertex, double share) {
  Triangle other = triangle;
  const auto cornerOf = [&](uint32_t v) {
    return std::ranges::find(triangle.vertices, v) - triangle.vertices.begin();
  };
  const auto a = cornerOf(edge[0]), b = cornerOf(edge[1]);
  if constexpr (std::is_same_v<Triangle, Piece::SkinTriangle>)
    triangle.places[a] = other.places[b] = mix(triangle.places[a], triangle.places[b], share);
  triangle.vertices[a] = other.vertices[b] = vertex;
  return other;
}

/// Speed only. Hardly any piece has a crowded edge, and this tells so without sorting them all.
bool hasCrowdedEdge(const Piece& piece) {
  // The edges that rise from each vertex are chained together.
  struct Link {
    uint32_t to, next;
  };
  std::vector<uint32_t> firsts(piece.positions.size());
  std::vector<Link> links(1);
  links.reserve(2 * (piece.skin.size() + piece.cuts.size()));
  const auto repeatsEdge = [&](const auto& triangle) {
    for (uint32_t from = triangle.vertices[2]; const uint32_t to : triangle.vertices) {
      const uint32_t low = std::exchange(from, to);
      if (low > to) continue;
      // The middle of a fan would make the chain long, so such a piece is sorted after all.
      constexpr int kLongestChain = 64;
      int length = 0;
      for (uint32_t link = firsts[low]; link != 0; link = links[link].next) {
        if (links[link].to == to || ++length == kLongestChain) return true;
      }
      links.push_back({to, std::exchange(firsts[low], links.size())});
    }
    return false;
  };
  return std::ranges::any_of(piece.skin, repeatsEdge) ||
         std::ranges::any_of(piece.cuts, repeatsEdge);
}

/// Four faces meet at an edge where, for one, the tip of a groove touches a cap. Each further pair
/// then gets a vertex of its own on that edge. Returns whether there were any.
bool separateCrowdedEdges(Piece& piece) {
  if (!hasCrowdedEdge(piece)) return false;
  const size_t skinCount = piece.skin.size();
  const auto verticesOf = [&](size_t t) -> IndexTriangle& {
    return t < skinCount ? piece.skin[t].vertices : piece.cuts[t - skinCount].vertices;
  };
  std::vector<IndexTriangle> triangles(skinCount + piece.cuts.size());
  for (size_t t = 0; t < triangles.size(); ++t) triangles[t] = verticesOf(t);
  std::vector<bool> isChanged(triangles.size());
  forEachEdge(sortedHalfEdges(triangles), [&](std::span<const HalfEdge> halves) {
    const DirectedEdge edge = {halves[0].low, halves[0].high};
    uint32_t lasts[2] = {};
    for (const HalfEdge& half : halves)
      lasts[int(half.rising)] = std::max(lasts[int(half.rising)], half.triangle);
    if (halves.size() < 4 || isChanged[lasts[0]] || isChanged[lasts[1]]) return;
    isChanged[lasts[0]] = isChanged[lasts[1]] = true;
    if (std::ranges::is_permutation(triangles[lasts[0]], triangles[lasts[1]])) {
      verticesOf(lasts[0]) = verticesOf(lasts[1]) = {};
      return;
    }
    const double share = 2 / double(halves.size());
    const auto vertex = uint32_t(piece.positions.size());
    piece.positions.push_back(mix(piece.positions[edge[0]], piece.positions[edge[1]], share));
    for (const uint32_t t : lasts) {
      if (t < skinCount) {
        piece.skin.push_back(splitEdge(piece.skin[t], edge, vertex, share));
      } else {
        piece.cuts.push_back(splitEdge(piece.cuts[t - skinCount], edge, vertex, share));
      }
    }
  });
  const auto isRemoved = [](const auto& triangle) { return repeatsVertex(triangle.vertices); };
  std::erase_if(piece.skin, isRemoved);
  std::erase_if(piece.cuts, isRemoved);
  return std::ranges::count(isChanged, true) > 0;
}

void addToPiece(Fragment fragment, double shortest, Piece& piece) {
  collapseShortEdges(fragment, shortest);
  std::vector<uint32_t> numbers(fragment.positions.size(), UINT32_MAX);
  const auto numbered = [&](IndexTriangle triangle) {
    for (uint32_t& vertex : triangle) {
      if (numbers[vertex] == UINT32_MAX) {
        numbers[vertex] = piece.positions.size();
        piece.positions.push_back(fragment.positions[vertex]);
      }
      vertex = numbers[vertex];
    }
    return triangle;
  };
  for (const Fragment::Facet& facet : fragment.facets) {
    const std::span<const Fragment::Corner> corners = fragment.cornersOf(facet);
    const auto placeAt = [&](size_t i) { return fragment.places[corners[i].place]; };
    for (size_t i = 2; i < corners.size(); ++i) {
      const IndexTriangle vertices = {corners[0].vertex, corners[i - 1].vertex, corners[i].vertex};
      if (!repeatsVertex(vertices))
        piece.skin.push_back(
            {numbered(vertices), facet.source, {placeAt(0), placeAt(i - 1), placeAt(i)}});
    }
  }

  for (const Fragment::Cap& cap : fragment.caps) {
    const std::vector<IndexTriangle> triangles = trianglesOf(cap, shortest, fragment.positions);
    numbers.resize(fragment.positions.size(), UINT32_MAX);
    for (const IndexTriangle& triangle : triangles) {
      piece.cuts.push_back({numbered(triangle), cap.normal, cap.plane});
      if (cap.flatNormal) piece.cuts.back().flat = CutTriangle::Flat{*cap.flatNormal, {}};
    }
  }
}

}  // namespace

Piece triangulateFragments(std::vector<Fragment> fragments, double shortest) {
  Piece piece;
  size_t positionCount = 0, skinCount = 0;
  for (const Fragment& fragment : fragments) {
    positionCount += fragment.positions.size();
    skinCount += fragment.corners.size() - 2 * fragment.facets.size();
  }
  piece.positions.reserve(positionCount);
  piece.skin.reserve(skinCount);
  auto next = fragments.begin();
  for (; next != fragments.end() && !next->isSheet; ++next)
    addToPiece(std::move(*next), shortest, piece);
  for (int round = 0; round < kMostRounds && separateCrowdedEdges(piece);) ++round;
  assert(isClosed(piece));
  for (; next != fragments.end(); ++next) addToPiece(std::move(*next), shortest, piece);
  return piece;
}

}  // namespace cevian
