#include "renderer/mesh/cross_section.h"

#include <algorithm>

#include "interp/domain/polygon.h"

namespace cevian {

CrossSection::CrossSection(const ClosedMesh& solid, const Plane& plane, double snap)
    : origin_(plane.point), frame_(Frame::around(plane.normal)) {
  const auto isBehind = [&](Vec3 p) { return plane.heightOf(p) < -snap; };
  // The two triangles at an edge pass its ends in the same order, so their segments meet exactly.
  const auto crossing = [&](Vec3 behind, Vec3 ahead) {
    const double depth = -plane.heightOf(behind), height = plane.heightOf(ahead);
    const double along = height > snap ? depth / (depth + height) : 1;
    return frame_.project(mix(behind - origin_, ahead - origin_, along));
  };
  std::vector<Segment> segments;
  for (size_t t = 0; t < solid.triangles().size(); ++t) {
    const std::array<Vec3, 3> p = solid.outwardPositions(t);
    const bool behind[3] = {isBehind(p[0]), isBehind(p[1]), isBehind(p[2])};
    if (behind[0] == behind[1] && behind[1] == behind[2]) continue;
    Segment segment;
    for (int i = 0; i < 3; ++i) {
      const int next = (i + 1) % 3;
      if (behind[i] && !behind[next]) segment.to = crossing(p[i], p[next]);
      if (!behind[i] && behind[next]) segment.from = crossing(p[next], p[i]);
    }
    segments.push_back(segment);
    bounds_.extend(segment.from);
  }
  if (!(bounds_.size().y > 0)) {
    bounds_ = {};
    return;
  }
  rows_.resize(std::clamp<size_t>(segments.size() / 2, 1, 1024));
  for (const Segment& segment : segments) {
    const auto [low, high] = std::minmax(segment.from.y, segment.to.y);
    for (size_t row = rowOf(low); row <= rowOf(high); ++row) rows_[row].push_back(segment);
  }
}

size_t CrossSection::rowOf(double y) const {
  const double fraction = std::max(0.0, (y - bounds_.low.y) / bounds_.size().y);
  return std::min(static_cast<size_t>(fraction * double(rows_.size())), rows_.size() - 1);
}

bool CrossSection::contains(Vec3 point) const {
  const Vec2 p = frame_.project(point - origin_);
  if (!bounds_.contains(p)) return false;
  int winding = 0;
  for (const Segment& segment : rows_[rowOf(p.y)])
    winding += windingStep(segment.from, segment.to, p);
  return winding != 0;
}

}  // namespace cevian
