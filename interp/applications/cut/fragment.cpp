#include "interp/applications/cut/fragment.h"

#include <map>
#include <unordered_map>
#include <utility>

namespace cevian {
namespace {

constexpr uint32_t kUnused = UINT32_MAX;

class Clipper {
 public:
  Clipper(const Fragment& whole, Vec3 normal, std::vector<double> heights)
      : whole_(whole),
        normal_(normal),
        heights_(std::move(heights)),
        kept_(heights_.size(), kUnused) {}

  Fragment run(uint64_t planeNumber) && {
    result_.rank = whole_.rank;
    for (const Fragment::Facet& facet : whole_.facets) clipFacet(facet);
    for (const Fragment::Cap& cap : whole_.caps) clipCap(cap);
    cancelOpposites(rim_);
    if (!rim_.empty()) result_.caps.push_back({planeNumber, normal_, std::move(rim_)});
    return std::move(result_);
  }

 private:
  uint32_t add(Vec3 position, bool isOnPlane) {
    result_.positions.push_back(position);
    isOnPlane_.push_back(isOnPlane);
    return result_.positions.size() - 1;
  }

  uint32_t keep(uint32_t vertex) {
    if (kept_[vertex] == kUnused)
      kept_[vertex] = add(whole_.positions[vertex], heights_[vertex] == 0);
    return kept_[vertex];
  }

  bool crosses(uint32_t a, uint32_t b) const {
    return std::min(heights_[a], heights_[b]) < 0 && std::max(heights_[a], heights_[b]) > 0;
  }
  double shareOf(uint32_t a, uint32_t b) const { return heights_[a] / (heights_[a] - heights_[b]); }

  uint32_t crossing(uint32_t a, uint32_t b) {
    if (comesBefore(whole_.positions[b], whole_.positions[a])) std::swap(a, b);
    const auto [entry, isNew] = crossings_.try_emplace(uint64_t{a} << 32 | b);
    const Vec3 from = whole_.positions[a];
    if (isNew) entry->second = add(from + (whole_.positions[b] - from) * shareOf(a, b), true);
    return entry->second;
  }

  /// The new cap has to match each kept edge that lies in the plane.
  void noteEdge(uint32_t from, uint32_t to) {
    if (isOnPlane_[from] && isOnPlane_[to]) rim_.push_back({to, from});
  }

  /// A facet in the plane belongs to the side from which it looks out.
  bool isKept(std::span<const Fragment::Corner> corners) const {
    const auto heightOf = [&](const Fragment::Corner& corner) { return heights_[corner.vertex]; };
    const auto [lowest, highest] = std::ranges::minmax(corners, {}, heightOf);
    if (heightOf(lowest) != 0 || heightOf(highest) != 0) return heightOf(lowest) < 0;
    const auto offset = [&](size_t i) {
      return whole_.positions[corners[i].vertex] - whole_.positions[corners[0].vertex];
    };
    double area = 0;
    for (size_t i = 2; i < corners.size(); ++i)
      area += dot(cross(offset(i - 1), offset(i)), normal_);
    return area > 0;
  }

  void clipFacet(const Fragment::Facet& facet) {
    const std::span<const Fragment::Corner> corners = whole_.cornersOf(facet);
    if (!isKept(corners)) return;
    const auto first = uint32_t(result_.corners.size());
    for (Fragment::Corner a = corners.back(); const Fragment::Corner& b : corners) {
      if (crosses(a.vertex, b.vertex))
        result_.corners.push_back(
            {crossing(a.vertex, b.vertex), mix(a.place, b.place, shareOf(a.vertex, b.vertex))});
      if (heights_[b.vertex] <= 0) result_.corners.push_back({keep(b.vertex), b.place});
      a = b;
    }
    result_.facets.push_back({facet.source, first, uint32_t(result_.corners.size()) - first});
    for (uint32_t from = result_.corners.back().vertex;
         const Fragment::Corner& to : result_.cornersOf(result_.facets.back()))
      noteEdge(std::exchange(from, to.vertex), to.vertex);
  }

  void clipCap(const Fragment::Cap& cap) {
    const bool staysInPlane = dot(cap.normal, normal_) > 0 &&
                              std::ranges::all_of(cap.edges, [&](const DirectedEdge& edge) {
                                return heights_[edge[0]] == 0;
                              });
    std::vector<DirectedEdge> edges;
    // For each vertex in the plane, how many more edges arrive there than leave.
    std::map<uint32_t, int> surplus;
    for (const auto [a, b] : cap.edges) {
      if (!staysInPlane && std::min(heights_[a], heights_[b]) >= 0) continue;
      const uint32_t from = heights_[a] > 0 ? crossing(a, b) : keep(a),
                     to = heights_[b] > 0 ? crossing(a, b) : keep(b);
      edges.push_back({from, to});
      if (isOnPlane_[from]) --surplus[from];
      if (isOnPlane_[to]) ++surplus[to];
    }
    closeAlong(cross(cap.normal, normal_), surplus, edges);
    for (const auto [from, to] : edges) noteEdge(from, to);
    if (!edges.empty()) result_.caps.push_back({cap.plane, cap.normal, std::move(edges)});
  }

  /// Adds the edges that carry each surplus along the line in which the two planes meet.
  void closeAlong(Vec3 line, const std::map<uint32_t, int>& surplus,
                  std::vector<DirectedEdge>& edges) const {
    std::vector<std::pair<uint32_t, int>> stops(surplus.begin(), surplus.end());
    std::ranges::stable_sort(stops, {}, [&](const auto& stop) {
      return dot(result_.positions[stop.first] - whole_.positions[0], line);
    });
    int carried = 0;
    for (size_t i = 0; i + 1 < stops.size(); ++i) {
      carried += stops[i].second;
      const uint32_t here = stops[i].first, next = stops[i + 1].first;
      edges.insert(edges.end(), std::abs(carried),
                   carried > 0 ? DirectedEdge{here, next} : DirectedEdge{next, here});
    }
  }

  const Fragment& whole_;
  Vec3 normal_;
  std::vector<double> heights_;
  std::vector<uint32_t> kept_;
  std::unordered_map<uint64_t, uint32_t> crossings_;
  Fragment result_;
  std::vector<bool> isOnPlane_;  ///< For the result's vertices.
  std::vector<DirectedEdge> rim_;
};

}  // namespace

std::vector<Fragment> Fragment::partsOf(const ClosedMesh& solid) {
  constexpr Vec2 kPlaces[] = {{0, 0}, {1, 0}, {0, 1}};
  const std::vector<IndexTriangle> triangles = weldTriangles(solid.positions(), solid.triangles());
  std::vector<Fragment> parts(solid.partCount());
  std::unordered_map<uint64_t, uint32_t> vertices(solid.positions().size());
  for (uint32_t t = 0; t < triangles.size(); ++t) {
    if (repeatsVertex(triangles[t])) continue;
    const uint64_t number = solid.partOf(solid.faces().faceOf(t));
    Fragment& part = parts[number];
    part.facets.push_back({t, uint32_t(part.corners.size()), 3});
    for (const uint32_t corner : solid.outwardCorners(t)) {
      const uint32_t vertex = triangles[t][corner];
      const auto [entry, isNew] =
          vertices.try_emplace(number << 32 | vertex, part.positions.size());
      if (isNew) part.positions.push_back(solid.positions()[vertex]);
      part.corners.push_back({entry->second, kPlaces[corner]});
    }
  }
  return parts;
}

Fragment Fragment::of(const Box3& box) {
  Fragment result;
  for (int i = 0; i < 8; ++i) result.positions.push_back(corner(box, i));
  for (const uint32_t vertex :
       {0, 2, 3, 1, 4, 5, 7, 6, 0, 1, 5, 4, 2, 6, 7, 3, 0, 4, 6, 2, 1, 3, 7, 5})
    result.corners.push_back({vertex, {}});
  for (uint32_t side = 0; side < 6; ++side) result.facets.push_back({side, 4 * side, 4});
  return result;
}

void Fragment::clip(const Plane& plane, uint64_t planeNumber, double snap) {
  std::vector<double> heights;
  heights.reserve(positions.size());
  double lowest = 0, highest = 0;
  for (const Vec3 position : positions) {
    const double height = plane.heightOf(position);
    heights.push_back(std::abs(height) <= snap ? 0 : height);
    lowest = std::min(lowest, heights.back());
    highest = std::max(highest, heights.back());
  }
  // A film that lies wholly in the plane goes to one of the two sides.
  if (lowest == 0 && (highest > 0 || comesBefore(plane.normal, {}))) {
    *this = {};
  } else if (highest > 0) {
    *this = Clipper(*this, plane.normal, std::move(heights)).run(planeNumber);
  }
}

}  // namespace cevian
