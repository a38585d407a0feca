#include "interp/geometry/arrangement.h"

#include <algorithm>
#include <numeric>

#include "interp/math/box_tree.h"

namespace cevian {
namespace {

constexpr uint32_t kNoHalfEdge = UINT32_MAX;

/// Gives each hole to the smallest outline of its label that holds it.
void addHoles(std::vector<Arrangement::Patch> holes, std::vector<Arrangement::Patch>& patches) {
  std::vector<Polygon> outlines;
  std::vector<Box3> boxes;
  std::vector<double> areas;
  for (const Arrangement::Patch& patch : patches) {
    boxes.push_back(inSpace(Box2::around(outlines.emplace_back(cornersOf(patch.loops[0])))));
    areas.push_back(signedArea(outlines.back()));
  }
  const BoxTree tree(std::move(boxes));
  for (Arrangement::Patch& hole : holes) {
    const Vec2 point = mix(hole.loops[0][0].from, hole.loops[0][0].to, 0.5);
    std::optional<uint32_t> holder;
    tree.findTouching(inSpace({point, point, false}), [&](uint32_t i) {
      if (patches[i].label == hole.label && (!holder || areas[i] < areas[*holder]) &&
          encloses(outlines[i], point))
        holder = i;
    });
    if (holder) patches[*holder].loops.push_back(std::move(hole.loops[0]));
  }
}

}  // namespace

Polygon cornersOf(const Arrangement::Loop& loop) {
  Polygon corners(loop.size());
  std::ranges::transform(loop, corners.begin(), &Arrangement::Step::from);
  return corners;
}

Arrangement::Arrangement(std::span<const Polygon> polygons) {
  Box2 bounds;
  for (const Polygon& polygon : polygons) bounds.extend(Box2::around(polygon));
  if (!std::isnormal(bounds.diagonal())) return;
  // A power of two keeps round coordinates exact.
  scale_ = bounds.unitScale() * kGridSize;
  origin_ = {std::floor(bounds.low.x * scale_), std::floor(bounds.low.y * scale_)};
  const auto onGrid = [&](Vec2 p) {
    return GridPoint{std::llround(p.x * scale_ - origin_.x),
                     std::llround(p.y * scale_ - origin_.y)};
  };
  std::vector<std::array<GridPoint, 2>> segments;
  for (const Polygon& polygon : polygons) {
    for (size_t i = 0; i < polygon.size(); ++i)
      segments.push_back({onGrid(polygon[i]), onGrid(polygon[(i + 1) % polygon.size()])});
  }
  SnappedSegments snapped = snapRound(segments);
  vertices_ = std::move(snapped.vertices);

  std::vector<std::pair<std::array<uint32_t, 2>, Source>> stretches;
  for (uint32_t p = 0, segment = 0; p < polygons.size(); ++p) {
    for (uint32_t i = 0; i < polygons[p].size(); ++i, ++segment) {
      const std::vector<uint32_t>& route = snapped.routes[segment];
      const auto alongAt = [&](size_t k) {
        return k == 0                  ? 0
               : k + 1 == route.size() ? 1
                                       : nearestOnSegment(positionOf(segments[segment][0]),
                                                          positionOf(segments[segment][1]),
                                                          positionOf(vertices_[route[k]]))
                                             .along;
      };
      for (size_t k = 1; k < route.size(); ++k) {
        const auto [low, high] =
            route[k - 1] < route[k] ? std::pair(k - 1, k) : std::pair(k, k - 1);
        stretches.push_back(
            {{route[low], route[high]}, {p, i, alongAt(low), alongAt(high), low < high}});
      }
    }
  }
  std::ranges::stable_sort(stretches, {}, [](const auto& stretch) { return stretch.first; });
  for (const auto& [ends, source] : stretches) {
    if (edges_.empty() || edges_.back().ends != ends) edges_.push_back({ends, {}});
    edges_.back().sources.push_back(source);
  }
  linkHalfEdges();
}

Vec2 Arrangement::positionOf(GridPoint point) const {
  return (origin_ + Vec2{double(point[0]), double(point[1])}) / scale_;
}

void Arrangement::linkHalfEdges() {
  std::vector<uint32_t> order(2 * edges_.size());
  std::iota(order.begin(), order.end(), 0);
  // Vertices are sorted by x, so the even half-edges are those that point into the right half
  // plane.
  std::ranges::sort(order, [&](uint32_t a, uint32_t b) {
    if (startOf(a) != startOf(b) || a % 2 != b % 2)
      return std::pair(startOf(a), a % 2) < std::pair(startOf(b), b % 2);
    return turnOf(vertices_[startOf(a)], vertices_[startOf(a ^ 1)], vertices_[startOf(b ^ 1)]) > 0;
  });
  next_.resize(order.size());
  firstOut_.assign(vertices_.size(), kNoHalfEdge);
  for (size_t first = 0, end = 0; first < order.size(); first = end) {
    while (end < order.size() && startOf(order[end]) == startOf(order[first])) ++end;
    firstOut_[startOf(order[first])] = order[first];
    for (size_t i = first; i < end; ++i) next_[order[i] ^ 1] = order[i > first ? i - 1 : end - 1];
  }
}

void Arrangement::cross(uint32_t half, Windings& windings) const {
  for (const Source& source : edges_[half / 2].sources) {
    const bool runsAlong = source.isForwards == (half % 2 == 0);
    if ((windings[source.polygon] += runsAlong ? -1 : 1) == 0) windings.erase(source.polygon);
  }
}

std::vector<Arrangement::Label> Arrangement::labelFaces(
    const std::function<Label(const Windings&)>& labelOf) const {
  std::vector<Box3> boxes;
  boxes.reserve(edges_.size());
  const auto placeOf = [&](uint32_t v) {
    return Vec3{double(vertices_[v][0]), double(vertices_[v][1]), 0};
  };
  for (const Edge& edge : edges_)
    boxes.push_back(Box3::around(std::array{placeOf(edge.ends[0]), placeOf(edge.ends[1])}));
  const BoxTree tree(std::move(boxes));

  std::vector<Label> labels(next_.size());
  std::vector<bool> isLabelled(next_.size());
  for (uint32_t vertex = 0; vertex < vertices_.size(); ++vertex) {
    if (firstOut_[vertex] == kNoHalfEdge || isLabelled[firstOut_[vertex]]) continue;
    // This is the leftmost vertex of edges that touch no others so far. A ray from the left finds
    // the windings around them, and walking over their edges then finds the rest.
    Windings around;
    const GridPoint point = vertices_[vertex];
    tree.findTouching({{-1, double(point[1]), 0}, placeOf(vertex), false}, [&](uint32_t e) {
      const GridPoint a = vertices_[edges_[e].ends[0]], b = vertices_[edges_[e].ends[1]];
      if ((a[1] <= point[1]) == (b[1] <= point[1])) return;
      const int64_t turn = turnOf(a, b, point);
      if (b[1] > a[1] ? turn < 0 : turn > 0) cross(b[1] > a[1] ? 2 * e : 2 * e + 1, around);
    });
    std::vector<std::pair<uint32_t, Windings>> open;
    const auto enter = [&](uint32_t first, Windings windings) {
      const Label label = labelOf(windings);
      for (uint32_t half = first; !isLabelled[half]; half = next_[half]) {
        isLabelled[half] = true;
        labels[half] = label;
      }
      open.emplace_back(first, std::move(windings));
    };
    for (enter(firstOut_[vertex] ^ 1, std::move(around)); !open.empty();) {
      const auto [first, windings] = std::move(open.back());
      open.pop_back();
      uint32_t half = first;
      do {
        if (isLabelled[half ^ 1]) continue;
        Windings beyond = windings;
        cross(half, beyond);
        enter(half ^ 1, std::move(beyond));
      } while ((half = next_[half]) != first);
    }
  }
  return labels;
}

Arrangement::Loop Arrangement::traceLoop(uint32_t first, const std::vector<Label>& labels,
                                         std::vector<bool>& isTraced) const {
  Loop loop;
  for (uint32_t half = first; !isTraced[half];) {
    isTraced[half] = true;
    loop.push_back({positionOf(vertices_[startOf(half)]), positionOf(vertices_[startOf(half ^ 1)]),
                    labels[half ^ 1], edges_[half / 2].sources});
    for (Source& source : loop.back().sources) {
      if (half % 2 == 1)
        source = {source.polygon, source.edge, source.to, source.from, !source.isForwards};
    }
    // Turn around the next vertex, past the edges that lie within the patch.
    for (half = next_[half]; labels[half ^ 1] == labels[half];) half = next_[half ^ 1];
  }
  return loop;
}

std::vector<Arrangement::Patch> Arrangement::patches(
    const std::function<Label(const Windings&)>& labelOf) const {
  const std::vector<Label> labels = labelFaces(labelOf);
  std::vector<bool> isTraced(next_.size());
  std::vector<Patch> patches, holes;
  for (uint32_t half = 0; half < next_.size(); ++half) {
    const Label label = labels[half];
    if (!label || isTraced[half] || label == labels[half ^ 1]) continue;
    Loop loop = traceLoop(half, labels, isTraced);
    Patch& patch =
        (signedArea(cornersOf(loop)) > 0 ? patches : holes).emplace_back(Patch{*label, {}});
    patch.loops.push_back(std::move(loop));
  }
  addHoles(std::move(holes), patches);
  return patches;
}

}  // namespace cevian
