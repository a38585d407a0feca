#include <unordered_map>

#include "interp/applications/cut/fragment.h"
#include "interp/geometry/half_edges.h"
#include "interp/geometry/solid/part_finder.h"

namespace cevian {
namespace {

/// What the solid leaves of a triangle is only rounding if it is less than this share of it.
constexpr double kLeastRemainder = 1e-5;

using PlaceTriangle = std::array<Vec2, 3>;

/// What is left of a triangle without those of `taken` that lie on it, as places on it.
std::vector<PlaceTriangle> remainderOf(const TriangleCorners& triangle,
                                       std::span<const TriangleCorners> taken) {
  const Vec3 normal = scaledNormal(triangle);
  const auto placeOf = [&](Vec3 point) {
    const Vec3 offset = point - triangle[0];
    return Vec2{dot(cross(offset, triangle[2] - triangle[0]), normal),
                dot(cross(triangle[1] - triangle[0], offset), normal)} /
           dot(normal, normal);
  };
  std::vector<Vec2> points = {{0, 0}, {1, 0}, {0, 1}};
  std::vector<DirectedEdge> edges = {{0, 1}, {1, 2}, {2, 0}};
  for (const TriangleCorners& other : taken) {
    PlaceTriangle hole = {placeOf(other[0]), placeOf(other[1]), placeOf(other[2])};
    const Vec2 middle = (hole[0] + hole[1] + hole[2]) / 3;
    if (std::min({middle.x, middle.y, 1 - middle.x - middle.y}) < 0) continue;
    if (cross(hole[1] - hole[0], hole[2] - hole[0]) > 0) std::swap(hole[1], hole[2]);
    const auto first = uint32_t(points.size());
    points.insert(points.end(), hole.begin(), hole.end());
    edges.insert(edges.end(), {{first, first + 1}, {first + 1, first + 2}, {first + 2, first}});
  }
  std::vector<PlaceTriangle> rest;
  const double precision = 1e-7 * Box2::around(points).diagonal();
  for (const auto [a, b, c] : triangulateRegion(points, std::move(edges), precision)) {
    if (cross(points[b] - points[a], points[c] - points[a]) > kLeastRemainder)
      rest.push_back({points[a], points[b], points[c]});
  }
  return rest;
}

/// Tells the faces that are spanned between the solid's own vertices, and lie on it or in it: the
/// copies of its faces, and its inner walls. They add nothing to see, and a program that joins
/// vertices by position would find the pieces no longer closed.
class SurplusTest {
 public:
  explicit SurplusTest(const ClosedMesh& solid)
      : solid_(solid), welded_(weldVertices(solid.positions())), isUsed_(welded_.size()) {
    for (const uint32_t vertex : solid.faces().cornerVertices()) isUsed_[welded_[vertex]] = true;
  }

  bool holdsFor(const IndexTriangle& vertices) const {
    if (!std::ranges::all_of(vertices, [&](uint32_t v) { return isUsed_[welded_[v]]; }))
      return false;
    const auto [a, b, c] = cornersAt(solid_.positions(), vertices);
    const Vec3 middle = (a + b + c) / 3;
    return solid_.finder()->buries({a, b, c}, middle) || solid_.finder()->buries({a, c, b}, middle);
  }

 private:
  const ClosedMesh& solid_;
  std::vector<uint32_t> welded_;
  std::vector<bool> isUsed_;
};

}  // namespace

Fragment Fragment::sheetsOf(const CutModel& model) {
  const PolygonFaces& given = model.givenFaces();
  const ClosedMesh* solid = model.solid();
  std::vector<bool> isKept(given.faceCount());
  // A filling may take only some of a face.
  std::unordered_map<uint32_t, std::vector<TriangleCorners>> taken;
  for (uint32_t t = 0; t < model.firstSheet(); ++t) {
    if (model.isCap(t)) continue;
    const uint32_t face = model.givenFaceOf(t);
    if (std::ranges::equal(solid->faces().verticesOf(solid->faces().faceOf(t)),
                           given.verticesOf(face))) {
      isKept[face] = true;
    } else {
      taken[face].push_back(model.cornersOf(t));
    }
  }

  Fragment sheets;
  sheets.isSheet = true;
  const auto addCorner = [&](Vec3 position, uint32_t place) {
    sheets.corners.push_back({uint32_t(sheets.positions.size()), place});
    sheets.positions.push_back(position);
  };
  std::optional<SurplusTest> surplus;
  for (uint32_t t = 0; t < given.triangles().size(); ++t) {
    if (isKept[given.faceOf(t)]) continue;
    const uint32_t source = model.firstSheet() + t;
    const TriangleCorners triangle = model.cornersOf(source);
    if (!(length(scaledNormal(triangle)) > 0)) continue;
    if (const auto some = taken.find(given.faceOf(t)); some != taken.end()) {
      for (const PlaceTriangle& rest : remainderOf(triangle, some->second)) {
        for (const Vec2 place : rest)
          addCorner(positionAt(triangle, place), sheets.addPlace(place));
        sheets.endFacet(source);
      }
      continue;
    }
    if (solid != nullptr && !surplus) surplus.emplace(*solid);
    if (surplus && surplus->holdsFor(given.triangles()[t])) continue;
    for (uint32_t i = 0; i < 3; ++i) addCorner(triangle[i], i);
    sheets.endFacet(source);
  }
  const std::vector<uint32_t> welded = weldVertices(sheets.positions);
  for (Corner& corner : sheets.corners) corner.vertex = welded[corner.vertex];
  return sheets;
}

}  // namespace cevian
