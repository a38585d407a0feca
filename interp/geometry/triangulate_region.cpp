// The edges are bent on a grid until they meet only at vertices, and slivers fill the gaps to where
// they were.

#include "interp/geometry/delaunay.h"

#include "interp/geometry/half_edges.h"
#include "interp/geometry/snap_rounding.h"
#include "interp/math/box_tree.h"

namespace cevian {
namespace {

/// An edge is led through vertices that are within so many cells of the grid.
constexpr double kReachInCells = 4;

/// Speed only. A convex loop with up to so many edges becomes a fan, which needs no search.
constexpr size_t kMostFanEdges = 8;

/// Whether each edge has all other vertices to its left, by more than `reach`.
bool isClearlyConvex(std::span<const Vec2> points, std::span<const DirectedEdge> edges,
                     double reach) {
  for (const auto [from, to] : edges) {
    const Vec2 step = points[to] - points[from];
    const double margin = reach * length(step);
    for (const DirectedEdge& other : edges) {
      if (other[0] != from && other[0] != to &&
          !(cross(step, points[other[0]] - points[from]) > margin))
        return false;
    }
  }
  return true;
}

/// Fills the gap between an edge and the route that takes its place.
void addSlivers(DirectedEdge edge, std::span<const uint32_t> route,
                std::vector<IndexTriangle>& triangles) {
  triangles.push_back({edge[0], edge[1], route.back()});
  for (size_t k = 1; k < route.size(); ++k) triangles.push_back({edge[0], route[k], route[k - 1]});
}

/// Leads each edge through the vertices beside it. The grid alone would make tiny crossings of
/// those that lie a hair on the wrong side.
std::vector<DirectedEdge> throughNearVertices(std::span<const Vec2> points,
                                              std::span<const DirectedEdge> edges, double reach,
                                              std::vector<IndexTriangle>& slivers) {
  const auto boxOf = [&](DirectedEdge edge) {
    return inSpace(Box2::around(std::array{points[edge[0]], points[edge[1]]}));
  };
  std::vector<Box3> boxes;
  for (const DirectedEdge& edge : edges) boxes.push_back(boxOf({edge[0], edge[0]}));
  const BoxTree starts(boxes);
  std::vector<DirectedEdge> result;
  for (const DirectedEdge& edge : edges) {
    const Vec2 from = points[edge[0]], step = points[edge[1]] - from;
    const auto advanceOf = [&](uint32_t vertex) { return dot(points[vertex] - from, step); };
    std::vector<uint32_t> route = {edge[0], edge[1]};
    starts.findTouching(boxOf(edge).grown({reach, reach, 0}), [&](uint32_t other) {
      const uint32_t vertex = edges[other][0];
      const double margin = reach * length(step);
      if (advanceOf(vertex) > 0 && advanceOf(vertex) < dot(step, step) &&
          std::abs(cross(points[vertex] - from, step)) < margin)
        route.push_back(vertex);
    });
    std::ranges::stable_sort(route, {}, advanceOf);
    addSlivers(edge, route, slivers);
    for (size_t k = 1; k < route.size(); ++k) result.push_back({route[k - 1], route[k]});
  }
  cancelOpposites(result);
  return result;
}

}  // namespace

std::vector<IndexTriangle> triangulateRegion(std::vector<Vec2>& points,
                                             std::vector<DirectedEdge> edges, double precision) {
  std::ranges::sort(edges);
  std::vector<IndexTriangle> triangles;
  if (edges.size() <= kMostFanEdges && isClearlyConvex(points, edges, kReachInCells * precision)) {
    for (const auto [from, to] : edges) triangles.push_back({edges[0][0], from, to});
    std::erase_if(triangles, repeatsVertex);
    return triangles;
  }
  edges = throughNearVertices(points, edges, kReachInCells * precision, triangles);
  const Vec2 low = Box2::around(points).low;
  const auto cellOf = [&](uint32_t v) {
    return GridPoint{std::llround((points[v].x - low.x) / precision),
                     std::llround((points[v].y - low.y) / precision)};
  };
  std::vector<std::array<GridPoint, 2>> segments;
  segments.reserve(edges.size());
  for (const auto [from, to] : edges) segments.push_back({cellOf(from), cellOf(to)});
  auto [cells, routes] = snapRound(segments);

  std::vector<uint32_t> vertices(cells.size(), UINT32_MAX);
  for (size_t i = 0; i < edges.size(); ++i) vertices[routes[i].front()] = edges[i][0];
  std::vector<Vec2> centers;
  for (size_t i = 0; i < cells.size(); ++i) {
    centers.push_back({double(cells[i][0]), double(cells[i][1])});
    if (vertices[i] != UINT32_MAX) continue;
    vertices[i] = points.size();
    points.push_back(low + centers[i] * precision);
  }

  std::vector<DirectedEdge> bent;
  for (size_t i = 0; i < edges.size(); ++i) {
    std::vector<uint32_t>& route = routes[i];
    for (size_t k = 1; k < route.size(); ++k) bent.push_back({route[k - 1], route[k]});
    for (uint32_t& stop : route) stop = vertices[stop];
    addSlivers(edges[i], route, triangles);
  }
  cancelOpposites(bent);
  for (const auto [a, b, c] : fillLoops(centers, bent))
    triangles.push_back({vertices[a], vertices[b], vertices[c]});
  std::erase_if(triangles, repeatsVertex);
  return triangles;
}

}  // namespace cevian
