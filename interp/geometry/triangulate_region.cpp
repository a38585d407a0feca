// The edges are bent on a grid until they meet only at vertices, and slivers fill the gaps to where
// they were. Each hole is then joined to the loop around it by a doubled edge, which leaves plain
// polygons.

#include "interp/geometry/triangulate_region.h"

#include <map>
#include <numbers>

#include "interp/geometry/half_edges.h"
#include "interp/geometry/snap_rounding.h"
#include "interp/math/box_tree.h"

namespace cevian {
namespace {

/// An edge is led through vertices that are within so many cells of the grid.
constexpr double kReachInCells = 4;

/// The angle from one direction anticlockwise to another, above 0 and up to a whole turn.
double angleFrom(Vec2 first, Vec2 second) {
  const double angle = std::atan2(cross(first, second), dot(first, second));
  return angle > 0 ? angle : angle + 2 * std::numbers::pi;
}

struct Loop {
  std::vector<uint32_t> vertices;
  double area = 0;  ///< Doubled, and negative for a hole.
  Box2 bounds;
};

class RegionFiller {
 public:
  explicit RegionFiller(std::span<const Vec2> points) : points_(points) {}

  std::vector<IndexTriangle> fill(std::span<const DirectedEdge> edges) const {
    std::vector<Loop> outers, holes;
    for (Loop& loop : traceLoops(edges))
      (loop.area < 0 ? holes : outers).push_back(std::move(loop));
    std::ranges::stable_sort(outers, {}, &Loop::area);
    // A bridge runs to the right, where no hole is then left to be in its way.
    std::ranges::stable_sort(holes, std::greater(),
                             [](const Loop& hole) { return hole.bounds.high.x; });
    std::vector<IndexTriangle> triangles;
    for (Loop& hole : holes) {
      const auto outer =
          std::ranges::find_if(outers, [&](const Loop& loop) { return surrounds(loop, hole); });
      if (outer != outers.end()) {
        bridge(outer->vertices, hole.vertices);
        continue;
      }
      std::ranges::reverse(hole.vertices);
      for (const auto [a, b, c] : trianglesOf(hole.vertices)) triangles.push_back({a, c, b});
    }
    for (const Loop& outer : outers)
      std::ranges::copy(trianglesOf(outer.vertices), std::back_inserter(triangles));
    return triangles;
  }

 private:
  /// The edge that follows each. At a vertex they pair up like brackets, so that no loops cross.
  std::vector<size_t> successorsOf(std::span<const DirectedEdge> edges) const {
    struct Spoke {
      double angle;
      bool isLeaving;
      size_t edge;
    };
    std::vector<std::vector<Spoke>> wheels(points_.size());
    for (size_t edge = 0; edge < edges.size(); ++edge) {
      const auto [from, to] = edges[edge];
      wheels[from].push_back({angleFrom(points_[to] - points_[from], {1, 0}), true, edge});
      wheels[to].push_back({angleFrom(points_[from] - points_[to], {1, 0}), false, edge});
    }
    std::vector<size_t> successors(edges.size()), arrived, left;
    for (std::vector<Spoke>& wheel : wheels) {
      std::ranges::stable_sort(wheel, {}, &Spoke::angle);
      for (const auto [angle, isLeaving, edge] : wheel) {
        if (!isLeaving || arrived.empty()) {
          (isLeaving ? left : arrived).push_back(edge);
          continue;
        }
        successors[arrived.back()] = edge;
        arrived.pop_back();
      }
      for (size_t i = 0; i < left.size(); ++i)
        successors[arrived[arrived.size() - 1 - i]] = left[i];
      arrived.clear();
      left.clear();
    }
    return successors;
  }

  std::vector<Loop> traceLoops(std::span<const DirectedEdge> edges) const {
    const std::vector<size_t> successors = successorsOf(edges);
    std::vector<bool> isUsed(edges.size());
    std::vector<Loop> loops;
    for (size_t first = 0; first < edges.size(); ++first) {
      if (isUsed[first]) continue;
      Loop& loop = loops.emplace_back();
      for (size_t edge = first; !isUsed[edge]; edge = successors[edge]) {
        isUsed[edge] = true;
        const auto [from, to] = edges[edge];
        loop.vertices.push_back(from);
        loop.bounds.extend(points_[from]);
        loop.area += cross(points_[from], points_[to]);
      }
    }
    return loops;
  }

  bool surrounds(const Loop& outer, const Loop& hole) const {
    if (outer.area < -hole.area || !outer.bounds.contains(hole.bounds.center())) return false;
    const Vec2 probe = mix(points_[hole.vertices[0]], points_[hole.vertices[1]], 0.5);
    bool isInside = false;
    for (Vec2 a = points_[outer.vertices.back()]; const uint32_t vertex : outer.vertices) {
      const Vec2 b = points_[vertex];
      if ((a.y > probe.y) != (b.y > probe.y) && (cross(b - a, probe - a) > 0) == (b.y > a.y))
        isInside = !isInside;
      a = b;
    }
    return isInside;
  }

  bool sees(std::span<const uint32_t> outer, size_t corner, Vec2 target) const {
    const auto at = [&](size_t i) { return points_[outer[i % outer.size()]]; };
    const Vec2 here = at(corner), onwards = at(corner + 1) - here;
    if (!(angleFrom(onwards, target - here) <
          angleFrom(onwards, at(corner + outer.size() - 1) - here)))
      return false;
    for (size_t i = 0; i < outer.size(); ++i) {
      const Vec2 a = at(i), b = at(i + 1);
      if (cross(target - here, a - here) * cross(target - here, b - here) < 0 &&
          cross(b - a, here - a) * cross(b - a, target - a) < 0)
        return false;
    }
    return true;
  }

  void bridge(std::vector<uint32_t>& outer, std::vector<uint32_t> hole) const {
    std::rotate(hole.begin(),
                std::ranges::max_element(hole, {}, [&](uint32_t v) { return points_[v].x; }),
                hole.end());
    const Vec2 tip = points_[hole[0]];
    std::vector<std::pair<double, size_t>> corners;
    for (size_t i = 0; i < outer.size(); ++i) {
      if (points_[outer[i]].x > tip.x) corners.emplace_back(length(points_[outer[i]] - tip), i);
    }
    std::ranges::sort(corners);
    const auto seen = std::ranges::find_if(
        corners, [&](const auto& entry) { return sees(outer, entry.second, tip); });
    const size_t corner = seen != corners.end() ? seen->second
                          : corners.empty()     ? 0
                                                : corners[0].second;
    hole.insert(hole.end(), {hole[0], outer[corner]});
    outer.insert(outer.begin() + long(corner) + 1, hole.begin(), hole.end());
  }

  std::vector<IndexTriangle> trianglesOf(std::span<const uint32_t> loop) const {
    std::vector<Vec2> polygon;
    for (const uint32_t vertex : loop) polygon.push_back(points_[vertex]);
    std::vector<IndexTriangle> triangles;
    for (const auto [a, b, c] : triangulate(polygon))
      triangles.push_back({loop[a], loop[b], loop[c]});
    return triangles;
  }

  std::span<const Vec2> points_;
};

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

void cancelOpposites(std::vector<DirectedEdge>& edges) {
  std::map<DirectedEdge, int> counts;
  for (const auto [from, to] : edges) {
    if (from != to) counts[{std::min(from, to), std::max(from, to)}] += from < to ? 1 : -1;
  }
  edges.clear();
  for (const auto& [edge, count] : counts)
    edges.insert(edges.end(), std::abs(count), count > 0 ? edge : DirectedEdge{edge[1], edge[0]});
}

std::vector<IndexTriangle> triangulateRegion(std::vector<Vec2>& points,
                                             std::vector<DirectedEdge> edges, double precision) {
  std::ranges::sort(edges);
  std::vector<IndexTriangle> triangles;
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
  for (const auto [a, b, c] : RegionFiller(centers).fill(bent))
    triangles.push_back({vertices[a], vertices[b], vertices[c]});
  std::erase_if(triangles, repeatsVertex);
  return triangles;
}

}  // namespace cevian
