#include "interp/geometry/delaunay.h"

#include <bit>
#include <cassert>
#include <map>

#include "interp/geometry/polygon_set.h"
#include "interp/geometry/snap_rounding.h"

namespace cevian {
namespace {

constexpr uint32_t kNoVertex = UINT32_MAX;

uint64_t keyOf(uint32_t from, uint32_t to) {
  return uint64_t{from} << 32 | to;
}

/// A number for each of some directed edges. Speed only: edges come and go all the time, and
/// std::unordered_map would allocate each.
class EdgeTable {
 public:
  explicit EdgeTable(size_t mostEdges)
      : slots_(std::bit_ceil(2 * mostEdges)), shift_(64 - std::countr_zero(slots_.size())) {}

  /// It starts as 0.
  uint32_t& operator[](uint64_t key) {
    Slot& slot = slots_[find(key)];
    slot.key = key;
    return slot.value;
  }
  uint32_t valueOr(uint64_t key, uint32_t fallback) const {
    const Slot& slot = slots_[find(key)];
    return slot.key == key ? slot.value : fallback;
  }
  /// Later entries move up into the gap, where a search for them would otherwise stop.
  void erase(uint64_t key) {
    size_t gap = find(key);
    for (size_t next = wrapped(gap + 1); slots_[next].key != 0; next = wrapped(next + 1)) {
      if (wrapped(next - homeOf(slots_[next].key)) < wrapped(next - gap)) continue;
      slots_[gap] = slots_[next];
      gap = next;
    }
    slots_[gap] = {};
  }

 private:
  struct Slot {
    uint64_t key = 0;  ///< No edge runs from vertex 0 to itself, so that marks a free slot.
    uint32_t value = 0;
  };

  size_t wrapped(size_t index) const { return index & (slots_.size() - 1); }
  size_t homeOf(uint64_t key) const { return (key ^ key >> 23) * 0x9E3779B97F4A7C15 >> shift_; }
  size_t find(uint64_t key) const {
    size_t index = homeOf(key);
    while (slots_[index].key != key && slots_[index].key != 0) index = wrapped(index + 1);
    return index;
  }

  std::vector<Slot> slots_;
  int shift_;
};

/// Points are rounded to a grid, on which all tests are exact.
class Triangulation {
 public:
  /// Starts with a square around the points, whose corners are numbered after them.
  Triangulation(std::span<const Vec2> points, const Box2& bounds)
      : apexes_(6 * (points.size() + 4)), steps_(3 * (points.size() + 4)) {
    for (const Vec2 point : points) {
      const Vec2 scaled = (point - bounds.center()) * (bounds.unitScale() * 0x1p27);
      points_.push_back({std::llround(scaled.x), std::llround(scaled.y)});
    }
    points_.insert(points_.end(), {{-kFar, -kFar}, {kFar, -kFar}, {kFar, kFar}, {-kFar, kFar}});
    neighbours_.resize(points_.size());
    last_ = points.size();
    add(last_, last_ + 1, last_ + 2);
    add(last_, last_ + 2, last_ + 3);
  }

  /// Its place along a Z curve, on which points that follow each other are mostly near.
  uint64_t zOrderOf(uint32_t vertex) const {
    uint64_t order = 0;
    const auto x = uint64_t(points_[vertex][0] + kFar), y = uint64_t(points_[vertex][1] + kFar);
    for (uint64_t bit = kFar; bit > 0; bit /= 2)
      order = 4 * order + ((x & bit) != 0 ? 2 : 0) + ((y & bit) != 0 ? 1 : 0);
    return order;
  }

  /// Returns the vertex, or an earlier one at its place.
  uint32_t insert(uint32_t vertex) {
    uint32_t a = last_, b = neighbours_[a];
    if (side(a, b, vertex) < 0) std::swap(a, b);
    uint32_t c = apex(a, b);
    for (; side(b, c, vertex) < 0 || side(c, a, vertex) < 0; c = apex(a, b)) {
      (side(b, c, vertex) < 0 ? a : b) = c;
    }
    for (const uint32_t corner : {a, b, c}) {
      if (points_[corner] == points_[vertex]) return corner;
    }
    remove(a, b, c);
    dig(vertex, a, b);
    dig(vertex, b, c);
    dig(vertex, c, a);
    return last_ = vertex;
  }

  /// Makes an edge across which the winding number rises by one, from its right to its left.
  void constrain(uint32_t from, uint32_t to) {
    while (from != to) {
      uint32_t right = neighbours_[from], left = apex(from, right);
      while (side(from, right, to) < 0 || side(from, left, to) >= 0) {
        right = left;
        left = apex(from, right);
      }
      const uint32_t reached =
          side(from, right, to) == 0 ? right : cutThrough(from, to, left, right);
      steps_[keyOf(std::min(from, reached), std::max(from, reached))] += from < reached ? 1 : -1;
      from = reached;
    }
  }

  /// The triangles that the edges wind around, by their winding numbers.
  std::map<int, std::vector<IndexTriangle>> wound() && {
    const auto corner = uint32_t(points_.size() - 4);
    std::map<int, std::vector<IndexTriangle>> triangles;
    // Each is an edge with the winding number on its right. The search starts from outside.
    std::vector<std::tuple<uint32_t, uint32_t, int>> waiting = {{corner, corner + 1, 0}};
    while (!waiting.empty()) {
      auto [a, b, winding] = waiting.back();
      waiting.pop_back();
      const uint32_t c = apex(a, b);
      if (c == kNoVertex) continue;
      winding += int(steps_.valueOr(keyOf(std::min(a, b), std::max(a, b)), 0)) * (a < b ? 1 : -1);
      if (winding != 0 && std::max({a, b, c}) < corner) triangles[winding].push_back({a, b, c});
      remove(a, b, c);
      waiting.insert(waiting.end(), {{c, b, winding}, {a, c, winding}});
    }
    return triangles;
  }

 private:
  static constexpr int64_t kFar = 1 << 27;

  int64_t side(uint32_t a, uint32_t b, uint32_t point) const {
    return turnOf(points_[a], points_[b], points_[point]);
  }

  bool isInCircle(uint32_t a, uint32_t b, uint32_t c, uint32_t point) const {
    const auto term = [&](uint32_t lifted, uint32_t from, uint32_t to) {
      const int64_t x = points_[lifted][0] - points_[point][0],
                    y = points_[lifted][1] - points_[point][1];
      return __int128_t{x * x + y * y} * side(point, from, to);
    };
    return term(a, b, c) + term(b, c, a) + term(c, a, b) > 0;
  }

  /// The third corner of the triangle to the left of an edge.
  uint32_t apex(uint32_t from, uint32_t to) const {
    return apexes_.valueOr(keyOf(from, to), kNoVertex);
  }

  void add(uint32_t a, uint32_t b, uint32_t c) {
    assert(side(a, b, c) > 0);
    for (int i = 0; i < 3; ++i) {
      apexes_[keyOf(a, b)] = c;
      neighbours_[a] = b;
      std::tie(a, b, c) = std::tuple(b, c, a);
    }
  }

  void remove(uint32_t a, uint32_t b, uint32_t c) {
    for (const uint64_t key : {keyOf(a, b), keyOf(b, c), keyOf(c, a)}) apexes_.erase(key);
  }

  /// Bowyer and Watson's cavity.
  void dig(uint32_t vertex, uint32_t from, uint32_t to) {
    std::vector<std::pair<uint32_t, uint32_t>> rim = {{from, to}};
    while (!rim.empty()) {
      const auto [a, b] = rim.back();
      rim.pop_back();
      const uint32_t beyond = apex(b, a);
      if (beyond == kNoVertex || !isInCircle(b, a, beyond, vertex)) {
        add(vertex, a, b);
        continue;
      }
      remove(b, a, beyond);
      rim.insert(rim.end(), {{a, beyond}, {beyond, b}});
    }
  }

  /// Replaces the triangles in the way, up to the first vertex on the line, which it returns.
  uint32_t cutThrough(uint32_t from, uint32_t to, uint32_t left, uint32_t right) {
    std::vector<uint32_t> lefts = {left}, rights = {right};
    remove(from, right, left);
    for (;;) {
      const uint32_t next = apex(lefts.back(), rights.back());
      remove(lefts.back(), rights.back(), next);
      if (side(from, to, next) != 0) {
        (side(from, to, next) > 0 ? lefts : rights).push_back(next);
        continue;
      }
      std::ranges::reverse(rights);
      fill(from, next, lefts);
      fill(next, from, rights);
      return next;
    }
  }

  /// Triangulates between an edge and a chain on its left, which runs the same way.
  void fill(uint32_t from, uint32_t to, std::span<const uint32_t> chain) {
    if (chain.empty()) return;
    size_t best = 0;
    for (size_t i = 1; i < chain.size(); ++i) {
      if (isInCircle(from, to, chain[best], chain[i])) best = i;
    }
    add(from, to, chain[best]);
    fill(from, chain[best], chain.first(best));
    fill(chain[best], to, chain.subspan(best + 1));
  }

  std::vector<GridPoint> points_;
  EdgeTable apexes_;
  EdgeTable steps_;  ///< Of the winding number, for edges that run to a higher vertex.
  std::vector<uint32_t> neighbours_;  ///< One for each vertex.
  uint32_t last_;
};

}  // namespace

void cancelOpposites(std::vector<DirectedEdge>& edges) {
  const auto rising = [](DirectedEdge edge) {
    return keyOf(std::min(edge[0], edge[1]), std::max(edge[0], edge[1]));
  };
  std::ranges::sort(edges, {}, rising);
  size_t count = 0;
  for (const DirectedEdge edge : edges) {
    if (count > 0 && edges[count - 1] == DirectedEdge{edge[1], edge[0]}) {
      --count;
    } else if (edge[0] != edge[1]) {
      edges[count++] = edge;
    }
  }
  edges.resize(count);
}

std::vector<IndexTriangle> fillLoops(std::span<const Vec2> points,
                                     std::span<const DirectedEdge> edges, size_t innerCount) {
  if (edges.empty()) return {};
  Triangulation triangulation(points, Box2::around(points));
  for (size_t i = points.size() - innerCount; i < points.size(); ++i) triangulation.insert(i);
  // Coarse to fine: one after another along a curve, each vertex would undo many triangles. Each
  // is sought from the last, so within a round they follow their neighbours.
  std::vector<std::pair<uint64_t, uint32_t>> order;
  order.reserve(edges.size());
  for (const DirectedEdge& edge : edges)
    order.emplace_back(triangulation.zOrderOf(edge[0]), edge[0]);
  std::ranges::sort(order);
  std::vector<uint32_t> vertices(points.size());
  const auto insert = [&](size_t i) {
    vertices[order[i].second] = triangulation.insert(order[i].second);
  };
  insert(0);
  for (size_t stride = std::bit_floor(edges.size()); stride > 0; stride /= 2) {
    for (size_t i = stride; i < edges.size(); i += 2 * stride) insert(i);
  }
  for (const auto [from, to] : edges) triangulation.constrain(vertices[from], vertices[to]);
  std::map<int, std::vector<IndexTriangle>> wound = std::move(triangulation).wound();
  if (wound.size() == 1 && wound.contains(1)) return std::move(wound[1]);
  if (wound.empty()) return {};

  // Each layer is filled from its own outline, so that no two share their inner edges.
  std::vector<IndexTriangle> triangles;
  for (int layer = std::min(1, wound.begin()->first); layer <= std::max(-1, wound.rbegin()->first);
       ++layer) {
    std::vector<DirectedEdge> outline;
    for (const auto& [winding, own] : wound) {
      if (layer == 0 || winding / layer < 1) continue;
      for (const auto [a, b, c] : own) outline.insert(outline.end(), {{a, b}, {b, c}, {c, a}});
    }
    cancelOpposites(outline);
    for (const auto [a, b, c] : fillLoops(points, outline))
      triangles.push_back(layer > 0 ? IndexTriangle{a, b, c} : IndexTriangle{a, c, b});
  }
  return triangles;
}

PlaneMesh triangulateDomain(const PolygonSet& domain, std::span<const Vec2> inner) {
  Outline outline(domain, 1);
  std::vector<DirectedEdge> edges;
  edges.reserve(outline.edges.size());
  for (const auto [from, to] : outline.edges) edges.push_back({from, to});
  PlaneMesh mesh = {std::move(outline.vertices), {}};
  mesh.points.insert(mesh.points.end(), inner.begin(), inner.end());
  mesh.triangles = fillLoops(mesh.points, edges, inner.size());
  return mesh;
}

}  // namespace cevian
