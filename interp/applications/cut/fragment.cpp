#include "interp/applications/cut/fragment.h"

#include <unordered_map>
#include <utility>

#include "interp/geometry/half_edges.h"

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
    result_.isSheet = whole_.isSheet;
    // Speed only. The facets are about as many, in proportion, as the vertices that stay.
    const auto staying = std::ranges::count_if(heights_, [](double height) { return height <= 0; });
    const double share = 1.1 * double(staying) / double(heights_.size());
    result_.positions.reserve(size_t(share * double(whole_.positions.size())));
    result_.corners.reserve(size_t(share * double(whole_.corners.size())));
    result_.facets.reserve(size_t(share * double(whole_.facets.size())));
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
    if (isOnPlane_[from] && isOnPlane_[to] && !whole_.isSheet) rim_.push_back({to, from});
  }

  /// A shell's facet in the plane belongs to the side from which it looks out. All sheets in the
  /// plane go to one side, so that the two copies of a two-sided face stay together.
  bool ownsFacetInPlane(std::span<const Fragment::Corner> corners) const {
    if (whole_.isSheet) return !comesBefore(normal_, {});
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
    double lowest = HUGE_VAL, highest = -HUGE_VAL;
    for (const Fragment::Corner& corner : corners) {
      lowest = std::min(lowest, heights_[corner.vertex]);
      highest = std::max(highest, heights_[corner.vertex]);
    }
    if (lowest == 0 && highest == 0 ? !ownsFacetInPlane(corners) : lowest >= 0) return;
    for (Fragment::Corner a = corners.back(); const Fragment::Corner& b : corners) {
      if (highest > 0 && crosses(a.vertex, b.vertex)) {
        const Vec2 place =
            mix(whole_.places[a.place], whole_.places[b.place], shareOf(a.vertex, b.vertex));
        result_.corners.push_back({crossing(a.vertex, b.vertex), result_.addPlace(place)});
      }
      if (heights_[b.vertex] <= 0)
        result_.corners.push_back(
            {keep(b.vertex), b.place < 3 ? b.place : result_.addPlace(whole_.places[b.place])});
      a = b;
    }
    result_.endFacet(facet.source);
    if (highest < 0) return;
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
    std::map<uint32_t, int> surplus;
    for (const auto [a, b] : cap.edges) {
      if (!staysInPlane && std::min(heights_[a], heights_[b]) >= 0) continue;
      const uint32_t from = heights_[a] > 0 ? crossing(a, b) : keep(a),
                     to = heights_[b] > 0 ? crossing(a, b) : keep(b);
      edges.push_back({from, to});
      if (isOnPlane_[from]) --surplus[from];
      if (isOnPlane_[to]) ++surplus[to];
    }
    std::ranges::copy(closingEdges(result_.positions, cross(cap.normal, normal_), surplus),
                      std::back_inserter(edges));
    for (const auto [from, to] : edges) noteEdge(from, to);
    if (!edges.empty()) result_.caps.push_back({cap.plane, cap.normal, std::move(edges)});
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

std::vector<DirectedEdge> closingEdges(std::span<const Vec3> positions, Vec3 line,
                                       const std::map<uint32_t, int>& surplus) {
  std::vector<std::pair<uint32_t, int>> stops(surplus.begin(), surplus.end());
  std::ranges::sort(stops, {}, [&](const auto& stop) {
    return std::pair(dot(positions[stop.first] - positions[0], line), stop.first);
  });
  std::vector<DirectedEdge> edges;
  int carried = 0;
  for (size_t i = 0; i + 1 < stops.size(); ++i) {
    carried += stops[i].second;
    const uint32_t here = stops[i].first, next = stops[i + 1].first;
    edges.insert(edges.end(), std::abs(carried),
                 carried > 0 ? DirectedEdge{here, next} : DirectedEdge{next, here});
  }
  return edges;
}

std::vector<Fragment> Fragment::partsOf(const ClosedMesh& solid) {
  const std::vector<uint32_t> welded = weldVertices(solid.positions());
  std::vector<std::vector<uint32_t>> triangles(solid.partCount());
  for (uint32_t t = 0; t < solid.triangles().size(); ++t)
    triangles[solid.partOf(solid.faces().faceOf(t))].push_back(t);
  std::vector<Fragment> parts(solid.partCount());
  // For each vertex, the last part that used it, and its number there.
  std::vector<std::pair<uint32_t, uint32_t>> uses(welded.size(), {kUnused, 0});
  for (uint32_t number = 0; number < parts.size(); ++number) {
    Fragment& part = parts[number];
    part.facets.reserve(triangles[number].size());
    part.corners.reserve(3 * triangles[number].size());
    for (const uint32_t t : triangles[number]) {
      const auto [a, b, c] = solid.triangles()[t];
      const IndexTriangle vertices = {welded[a], welded[b], welded[c]};
      if (repeatsVertex(vertices)) continue;
      for (const uint32_t corner : solid.outwardCorners(t)) {
        auto& use = uses[vertices[corner]];
        if (use.first != number) {
          use = {number, uint32_t(part.positions.size())};
          part.positions.push_back(solid.positions()[vertices[corner]]);
        }
        part.corners.push_back({use.second, corner});
      }
      part.endFacet(t);
    }
  }
  return parts;
}

Fragment Fragment::of(const Box3& box) {
  Fragment result;
  for (int i = 0; i < 8; ++i) result.positions.push_back(corner(box, i));
  for (const uint32_t vertex :
       {0, 2, 3, 1, 4, 5, 7, 6, 0, 1, 5, 4, 2, 6, 7, 3, 0, 4, 6, 2, 1, 3, 7, 5})
    result.corners.push_back({vertex, 0});
  for (uint32_t side = 0; side < 6; ++side) result.facets.push_back({side, 4 * side, 4});
  return result;
}

std::optional<Fragment> Fragment::clipped(const Plane& plane, uint64_t planeNumber,
                                          double snap) const {
  std::vector<double> heights;
  heights.reserve(positions.size());
  double lowest = 0, highest = 0;
  for (const Vec3 position : positions) {
    const double height = plane.heightOf(position);
    heights.push_back(std::abs(height) <= snap ? 0 : height);
    lowest = std::min(lowest, heights.back());
    highest = std::max(highest, heights.back());
  }
  // A film that lies wholly in the plane goes to one of the two sides, as sheets in it do.
  const bool mayKeepSheets = isSheet && !comesBefore(plane.normal, {});
  if (lowest == 0 && (highest > 0 || comesBefore(plane.normal, {})) && !mayKeepSheets)
    return Fragment();
  if (highest == 0 && (!isSheet || mayKeepSheets)) return std::nullopt;
  return Clipper(*this, plane.normal, std::move(heights)).run(planeNumber);
}

}  // namespace cevian
