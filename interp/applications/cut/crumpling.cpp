#include <bit>
#include <numbers>
#include <unordered_map>
#include <utility>

#include "interp/applications/cut/fragment.h"

namespace cevian {
namespace {

/// The lattice's edges are this share of the model's size, plus the second number times the
/// roughness. A finer one makes more triangles than a game wants, and one that did not grow would
/// make spikes.
constexpr double kFinestBump = 0.02, kBumpGrowth = 0.7;
/// The heights of bumps that are one, two and four edges wide, in units of the roughness. A break
/// then strays from its plane by about half of the roughness on average, and by all of it at peaks.
constexpr double kBumpHeights[] = {0.55, 0.66, 0.82};
/// A vertex this near a cell's wall, in edges of the lattice, lies in it.
constexpr double kOnWall = 1e-8;

uint64_t scrambled(uint64_t bits) {
  for (int round = 0; round < 3; ++round) bits = (bits ^ bits >> 31) * 0x9E3779B97F4A7C15 + 1;
  return bits ^ bits >> 32;
}

/// From 0 to 1.
double shareFrom(uint64_t bits) {
  return double(scrambled(bits) >> 11) * 0x1p-53;
}

/// Splits all faces at the parallel planes on which a linear function, the level, is whole.
class Slicer {
 public:
  Slicer(Fragment& fragment, Vec3 origin, Vec3 across, double tolerance)
      : fragment_(fragment), across_(across) {
    levels_.reserve(fragment.positions.size());
    for (const Vec3 position : fragment.positions) {
      const double level = dot(position - origin, across), whole = std::nearbyint(level);
      levels_.push_back(std::abs(level - whole) <= tolerance ? whole : level);
    }
  }

  void run() && {
    const std::vector<Fragment::Corner> corners = std::exchange(fragment_.corners, {});
    fragment_.corners.reserve(corners.size());
    for (const Fragment::Facet& facet : std::exchange(fragment_.facets, {}))
      sliceFacet(facet.source, std::span(corners).subspan(facet.firstCorner, facet.cornerCount));
    for (Fragment::Cap& cap : std::exchange(fragment_.caps, {})) sliceCap(std::move(cap));
  }

 private:
  /// Visits the vertices at which an edge crosses planes, from its start on.
  template <class Visit>
  void forEachCrossing(uint32_t from, uint32_t to, const Visit& visit) {
    const bool rises = levels_[from] < levels_[to];
    const uint32_t low = rises ? from : to, high = rises ? to : from;
    const double first = std::floor(levels_[low]) + 1;
    const int count = int(std::ceil(levels_[high]) - first);
    if (count <= 0) return;
    std::vector<Vec3>& positions = fragment_.positions;
    const auto [entry, isNew] =
        crossings_.try_emplace(uint64_t{low} << 32 | high, positions.size());
    for (int i = 0; isNew && i < count; ++i) {
      const double share = (first + i - levels_[low]) / (levels_[high] - levels_[low]);
      positions.push_back(positions[low] + (positions[high] - positions[low]) * share);
      levels_.push_back(first + i);
    }
    for (int i = 0; i < count; ++i) visit(entry->second + (rises ? i : count - 1 - i));
  }

  /// The slabs from the first number to just under the second hold these vertices.
  template <class Items, class VertexOf>
  std::pair<int, int> slabsOf(const Items& items, const VertexOf& vertexOf) const {
    double lowest = HUGE_VAL, highest = -HUGE_VAL;
    for (const auto& item : items) {
      lowest = std::min(lowest, levels_[vertexOf(item)]);
      highest = std::max(highest, levels_[vertexOf(item)]);
    }
    return {int(std::floor(lowest)), int(std::ceil(highest))};
  }

  void sliceFacet(uint32_t source, std::span<const Fragment::Corner> corners) {
    std::vector<Fragment::Corner>& sliced = fragment_.corners;
    const auto [first, end] = slabsOf(corners, [](Fragment::Corner own) { return own.vertex; });
    if (end - first <= 1) {
      sliced.insert(sliced.end(), corners.begin(), corners.end());
      return fragment_.endFacet(source);
    }
    ring_.clear();
    for (Fragment::Corner a = corners.back(); const Fragment::Corner b : corners) {
      forEachCrossing(a.vertex, b.vertex, [&](uint32_t vertex) {
        const double share =
            (levels_[vertex] - levels_[a.vertex]) / (levels_[b.vertex] - levels_[a.vertex]);
        ring_.push_back({vertex, fragment_.addPlace(mix(fragment_.places[a.place],
                                                        fragment_.places[b.place], share))});
      });
      ring_.push_back(a = b);
    }
    for (int slab = first; slab < end; ++slab) {
      std::ranges::copy_if(ring_, std::back_inserter(sliced), [&](Fragment::Corner own) {
        return levels_[own.vertex] >= slab && levels_[own.vertex] <= slab + 1;
      });
      fragment_.endFacet(source);
      // With more than two vertices in a plane, the facets on its two sides leave a gap without
      // area, which has to be filled for all edges to match.
      const auto isOnFloor = [&](Fragment::Corner own) { return levels_[own.vertex] == slab; };
      if (slab == first || std::ranges::count_if(ring_, isOnFloor) < 3) continue;
      std::copy_if(ring_.rbegin(), ring_.rend(), std::back_inserter(sliced), isOnFloor);
      fragment_.endFacet(source);
    }
  }

  void sliceCap(Fragment::Cap cap) {
    const std::pair<int, int> range = slabsOf(cap.edges, [](DirectedEdge own) { return own[0]; });
    const int first = range.first, count = range.second - first;
    if (count <= 1) return fragment_.caps.push_back(std::move(cap));
    std::vector<std::vector<DirectedEdge>> slabs(count);
    for (const DirectedEdge edge : cap.edges) {
      uint32_t from = edge[0];
      const auto goOn = [&](uint32_t to) {
        const int slab = int(std::floor(std::min(levels_[from], levels_[to]))) - first;
        slabs[std::min(slab, count - 1)].push_back({std::exchange(from, to), to});
      };
      forEachCrossing(edge[0], edge[1], goOn);
      goOn(edge[1]);
    }
    for (int slab = 0; slab < count; ++slab) {
      std::map<uint32_t, int> surplus;
      for (const auto [from, to] : slabs[slab]) {
        if (levels_[from] == first + slab + 1) --surplus[from];
        if (levels_[to] == first + slab + 1) ++surplus[to];
      }
      // The last slab is closed already, so it has no such edges.
      for (const auto [from, to] :
           closingEdges(fragment_.positions, cross(cap.normal, across_), surplus)) {
        slabs[slab].push_back({from, to});
        slabs[slab + 1].push_back({to, from});
      }
      if (!slabs[slab].empty())
        fragment_.caps.push_back({cap.plane, cap.normal, std::move(slabs[slab]), cap.flatNormal});
    }
  }

  Fragment& fragment_;
  Vec3 across_;
  std::vector<double> levels_;
  std::unordered_map<uint64_t, uint32_t> crossings_;  ///< The lowest on each edge. The rest follow.
  std::vector<Fragment::Corner> ring_;
};

/// Joins the facets of each of the model's triangles, and drops the vertices that only the slicing
/// needed: those within the triangle, and those on its sides that no cap uses.
class FacetJoiner {
 public:
  FacetJoiner(Fragment& fragment, const CutModel& model)
      : fragment_(fragment),
        model_(model),
        isNeeded_(fragment.positions.size()),
        slots_(fragment.positions.size()) {}

  void run() && {
    for (const Fragment::Cap& cap : fragment_.caps) {
      for (const DirectedEdge& edge : cap.edges) isNeeded_[edge[0]] = true;
    }
    std::vector<Outline> outlines;
    const std::span<const Fragment::Facet> facets = fragment_.facets;
    for (size_t first = 0, end = 0; first < facets.size(); first = end) {
      while (end < facets.size() && facets[end].source == facets[first].source) ++end;
      outlines.push_back(outlineOf(facets.subspan(first, end - first)));
      markNeeded(outlines.back());
    }
    fragment_.corners.clear();
    fragment_.facets.clear();
    for (Outline& outline : outlines) addFacets(std::move(outline));
  }

 private:
  struct Outline {
    uint32_t source;
    std::vector<Fragment::Corner> corners;
    std::vector<DirectedEdge> edges;  ///< Between those corners.
  };

  Outline outlineOf(std::span<const Fragment::Facet> facets) {
    Outline outline = {facets[0].source, {}, {}};
    edges_.clear();
    for (const Fragment::Facet& facet : facets) {
      const std::span<const Fragment::Corner> corners = fragment_.cornersOf(facet);
      for (uint32_t from = corners.back().vertex; const Fragment::Corner& to : corners) {
        edges_.push_back({std::exchange(from, to.vertex), to.vertex});
        slots_[to.vertex] = to.place;
      }
    }
    cancelOpposites(edges_);
    std::ranges::sort(edges_);
    for (const DirectedEdge& edge : edges_) {
      if (outline.corners.empty() || outline.corners.back().vertex != edge[0])
        outline.corners.push_back({edge[0], slots_[edge[0]]});
    }
    for (uint32_t i = 0; i < outline.corners.size(); ++i) slots_[outline.corners[i].vertex] = i;
    for (const auto [from, to] : edges_) outline.edges.push_back({slots_[from], slots_[to]});
    return outline;
  }

  /// A bit for each side of the triangle on which the corner lies.
  int sidesAt(Fragment::Corner corner) const {
    constexpr double kRounding = 1e-13;
    const auto [u, v] = fragment_.places[corner.place];
    return int(u == 0) + 2 * int(v == 0) + 4 * int(std::abs(1 - u - v) < kRounding);
  }

  /// A vertex can go if the outline passes it just once, along one side of the triangle.
  void markNeeded(const Outline& outline) {
    std::vector<int> sides(outline.corners.size(), 7), passes(outline.corners.size());
    for (const auto [from, to] : outline.edges) {
      const int shared = sidesAt(outline.corners[from]) & sidesAt(outline.corners[to]);
      sides[from] &= shared;
      sides[to] &= shared;
      ++passes[from];
    }
    for (size_t i = 0; i < sides.size(); ++i) {
      const Fragment::Corner corner = outline.corners[i];
      if (sides[i] == 0 || passes[i] != 1) isNeeded_[corner.vertex] = true;
      // The way there and back has rounded the model's own vertices.
      if (corner.place < 3) {
        isNeeded_[corner.vertex] = true;
        fragment_.positions[corner.vertex] = model_.cornersOf(outline.source)[corner.place];
      }
    }
  }

  void addFacets(Outline outline) {
    std::vector<uint32_t> next(outline.corners.size());
    for (const auto [from, to] : outline.edges) next[from] = to;
    const auto stays = [&](uint32_t i) { return bool(isNeeded_[outline.corners[i].vertex]); };
    std::erase_if(outline.edges, [&](DirectedEdge edge) { return !stays(edge[0]); });
    std::vector<Vec2> points;
    points.reserve(outline.corners.size());
    for (const Fragment::Corner& corner : outline.corners)
      points.push_back(fragment_.places[corner.place]);
    double area = 0;
    for (DirectedEdge& edge : outline.edges) {
      while (!stays(edge[1])) edge[1] = next[edge[1]];
      area += cross(points[edge[0]] - points[0], points[edge[1]] - points[0]);
    }
    // The facets of a face that was given inside out run clockwise among its places.
    const double mirror = area < 0 ? -1 : 1;
    for (Vec2& point : points) point.x *= mirror;
    constexpr double kPrecision = 1.5e-7;
    const std::vector<IndexTriangle> triangles =
        triangulateRegion(points, std::move(outline.edges), kPrecision);
    for (size_t i = outline.corners.size(); i < points.size(); ++i) {
      const Vec2 place = {points[i].x * mirror, points[i].y};
      outline.corners.push_back({uint32_t(fragment_.positions.size()), fragment_.addPlace(place)});
      fragment_.positions.push_back(positionAt(model_.cornersOf(outline.source), place));
    }
    for (const IndexTriangle& triangle : triangles) {
      for (const uint32_t i : triangle) fragment_.corners.push_back(outline.corners[i]);
      fragment_.endFacet(outline.source);
    }
  }

  Fragment& fragment_;
  const CutModel& model_;
  std::vector<bool> isNeeded_;
  std::vector<uint32_t> slots_;  ///< Room for a number for each vertex.
  std::vector<DirectedEdge> edges_;
};

}  // namespace

Crumpling::Crumpling(const Box3& bounds, double roughness, uint64_t seed)
    : height_(roughness * bounds.diagonal()) {
  const double edge = (kFinestBump + kBumpGrowth * roughness) * bounds.diagonal();
  tolerance_ = kOnWall + 16 * bounds.rounding() / edge;
  // A break looks most like stone if it leans to all three axes, and most planes are across x, y
  // or z.
  constexpr Vec3 kAxes[] = {{2, 2, -1}, {2, -1, 2}, {-1, 2, 2}};
  for (size_t i = 0; i < shears_.size(); ++i) {
    const uint64_t own = scrambled(scrambled(seed) + i);
    const Frame frame = Frame::around(kAxes[i] / 3);
    const auto across = [&](double sixths) {
      const double angle = (shareFrom(own) + sixths) * std::numbers::pi / 3;
      return frame.fromLocal({std::cos(angle), std::sin(angle), 0}) *
             (2 / std::numbers::sqrt3 / edge);
    };
    const Vec3 shift = {shareFrom(own + 1), shareFrom(own + 2), shareFrom(own + 3)};
    shears_[i] = {frame.normal, bounds.center() + shift * edge, {across(0), across(1)}, own};
  }
}

Crumpling::Slide Crumpling::slideAt(const Shear& shear, Vec3 point) const {
  Slide slide;
  double scale = 1;
  uint64_t seed = shear.seed;
  // The triangles of each wider lattice consist of whole triangles of the finest.
  for (const double height : kBumpHeights) {
    const Vec2 place = Vec2{dot(point - shear.origin, shear.across[0]),
                            dot(point - shear.origin, shear.across[1])} *
                       scale;
    const Vec2 node = {std::floor(place.x), std::floor(place.y)}, within = place - node;
    const auto heightAt = [&](double x, double y) {
      const uint64_t row = scrambled(seed ^ std::bit_cast<uint64_t>(node.x + x));
      return (2 * shareFrom(row ^ std::bit_cast<uint64_t>(node.y + y)) - 1) * height * height_;
    };
    const bool isBelow = within.x > within.y;
    const double near = heightAt(0, 0), far = heightAt(1, 1),
                 side = isBelow ? heightAt(1, 0) : heightAt(0, 1);
    const Vec2 slope = isBelow ? Vec2{side - near, far - side} : Vec2{far - side, side - near};
    slide.length += near + dot(slope, within);
    slide.gradient += (shear.across[0] * slope.x + shear.across[1] * slope.y) * scale;
    scale /= 2;
    seed = scrambled(seed);
  }
  return slide;
}

void Crumpling::apply(const Shear& shear, double sign, Fragment& fragment) const {
  for (const Vec3 across : {shear.across[0], shear.across[1], shear.across[0] - shear.across[1]})
    Slicer(fragment, shear.origin, across, tolerance_).run();
  for (Fragment::Cap& cap : fragment.caps) {
    const Vec3 first = fragment.positions[cap.edges[0][0]];
    Vec3 sum;
    for (const DirectedEdge& edge : cap.edges) sum += fragment.positions[edge[0]] - first;
    const Vec3 gradient = slideAt(shear, first + sum / double(cap.edges.size())).gradient;
    cap.normal = normalized(cap.normal - gradient * (sign * dot(cap.normal, shear.axis)));
  }
  for (Vec3& position : fragment.positions)
    position += shear.axis * (sign * slideAt(shear, position).length);
}

Vec3 Crumpling::crumpled(Vec3 point) const {
  for (const Shear& shear : shears_) point += shear.axis * slideAt(shear, point).length;
  return point;
}

void Crumpling::crumple(Fragment& fragment) const {
  for (const Shear& shear : shears_) apply(shear, 1, fragment);
}

void Crumpling::smoothOut(Fragment& fragment, const CutModel& model) const {
  for (Fragment::Cap& cap : fragment.caps) cap.flatNormal = cap.normal;
  for (size_t i = shears_.size(); i-- > 0;) apply(shears_[i], -1, fragment);
  FacetJoiner(fragment, model).run();
}

}  // namespace cevian
