#include "renderer/mesh/cross_section.h"

#include <algorithm>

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
  std::vector<Region::Segment> segments;
  for (size_t t = 0; t < solid.triangles().size(); ++t) {
    const std::array<Vec3, 3> p = solid.outwardPositions(t);
    const bool behind[3] = {isBehind(p[0]), isBehind(p[1]), isBehind(p[2])};
    if (behind[0] == behind[1] && behind[1] == behind[2]) continue;
    Region::Segment segment;
    for (int i = 0; i < 3; ++i) {
      const int next = (i + 1) % 3;
      if (behind[i] && !behind[next]) segment.to = crossing(p[i], p[next]);
      if (!behind[i] && behind[next]) segment.from = crossing(p[next], p[i]);
    }
    segments.push_back(segment);
  }
  region_ = Region(segments);
}

}  // namespace cevian
