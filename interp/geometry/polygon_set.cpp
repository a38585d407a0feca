#include "interp/geometry/polygon_set.h"

#include <algorithm>
#include <sstream>
#include <string>
#include <utility>

#include "interp/geometry/domain_error.h"

namespace cevian {
namespace {

using Names = std::vector<std::string>;

[[noreturn]] void throwCrossing(const Crossing& crossing, const Names& names) {
  std::ostringstream cause;
  cause << names[crossing.second] << " crosses "
        << (crossing.first == crossing.second ? "itself" : names[crossing.first]) << " at ("
        << crossing.position.x << ", " << crossing.position.y << ")";
  throw CrossingError(cause.str(), crossing.second);
}

/// Whether polygon `inner` lies in polygon `outer`, given that no edges cross. They may touch, so
/// only points clear of `outer` count; and these must agree, or they cross at a vertex.
bool isNested(const std::vector<Polygon>& polygons, size_t inner, size_t outer, double clearance,
              const Names& names) {
  constexpr size_t kMostEdgesTried = 64;
  const Polygon& polygon = polygons[inner];
  std::optional<bool> nested;
  for (size_t i = 0; i < polygon.size(); i += 1 + polygon.size() / kMostEdgesTried) {
    const Vec2 point = mix(polygon[i], polygon[(i + 1) % polygon.size()], 0.5);
    if (nearestEdgePoint(polygons[outer], point).distance <= clearance) continue;
    const bool inside = encloses(polygons[outer], point);
    if (nested && *nested != inside) {
      throwCrossing({std::min(inner, outer), std::max(inner, outer), polygon[i]}, names);
    }
    nested = inside;
  }
  if (!nested) throw CrossingError(names[inner] + " lies on " + names[outer], inner);
  return *nested;
}

}  // namespace

PolygonSet::PolygonSet(std::vector<Polygon> polygons, std::vector<std::string> names)
    : polygons_(std::move(polygons)) {
  if (polygons_.empty()) throw DomainError("there are no curves");
  while (names.size() < polygons_.size())
    names.push_back("curve " + std::to_string(names.size() + 1));
  std::vector<Box2> boxes;
  for (size_t p = 0; p < polygons_.size(); ++p) {
    const Polygon& polygon = polygons_[p];
    if (polygon.size() < 3) throw DomainError(names[p] + " has fewer than three vertices", p);
    if (!std::ranges::all_of(polygon, [](Vec2 v) { return isFinite(v); })) {
      throw DomainError(names[p] + " has a vertex that is not finite", p);
    }
    boxes.push_back(Box2::around(polygon));
    bounds_.extend(boxes.back());
    vertexCount_ += polygon.size();
  }
  if (const auto crossing = findCrossing(polygons_)) throwCrossing(*crossing, names);

  for (size_t p = 0; p < polygons_.size(); ++p) {
    const double area = signedArea(polygons_[p]);
    if (area == 0) throw DomainError(names[p] + " encloses no area", p);
    int orientation = area > 0 ? 1 : -1;
    for (size_t other = 0; other < polygons_.size(); ++other) {
      if (other != p && boxes[other].contains(boxes[p].low) &&
          boxes[other].contains(boxes[p].high) &&
          isNested(polygons_, p, other, 0x1p-44 * boxes[p].diagonal() + boxes[p].rounding(),
                   names)) {
        orientation = -orientation;
      }
    }
    orientations_.push_back(orientation);
  }
}

PolygonSet PolygonSet::unchecked(std::vector<Polygon> polygons, std::vector<int> orientations) {
  PolygonSet set;
  for (const Polygon& polygon : polygons) {
    set.bounds_.extend(Box2::around(polygon));
    set.vertexCount_ += polygon.size();
  }
  set.polygons_ = std::move(polygons);
  set.orientations_ = std::move(orientations);
  return set;
}

Outline::Outline(const PolygonSet& set) : Outline(set, set.bounds().unitScale()) {}

Outline::Outline(const PolygonSet& set, double factor) : scale(factor) {
  vertices.reserve(set.vertexCount());
  edges.reserve(set.vertexCount());
  for (size_t p = 0; p < set.polygons().size(); ++p) {
    const Polygon& polygon = set.polygons()[p];
    const auto first = uint32_t(vertices.size()), count = uint32_t(polygon.size());
    for (uint32_t i = 0; i < count; ++i) {
      const uint32_t a = first + i, b = first + (i + 1) % count;
      vertices.push_back(polygon[i] * scale);
      edges.push_back(set.orientation(p) > 0 ? Edge{a, b} : Edge{b, a});
    }
  }
}

}  // namespace cevian
