#include "renderer/mesh/cross_section.h"

#include <algorithm>

namespace cevian {

CrossSection::CrossSection(const ClosedMesh& solid, const Plane& plane, double snap)
    : origin_(plane.point), frame_(Frame::around(plane.normal)) {
  const auto isBehind = [&](Vec3 p) { return plane.heightOf(p) < -snap; };
  std::vector<uint8_t> sides(solid.positions().size());
  std::ranges::transform(solid.positions(), sides.begin(), isBehind);
  // The two triangles at an edge pass its ends in the same order, so their segments meet exactly.
  const auto crossing = [&](Vec3 behind, Vec3 ahead) {
    const double depth = -plane.heightOf(behind), height = plane.heightOf(ahead);
    const double along = height > snap ? depth / (depth + height) : 1;
    return frame_.project(mix(behind - origin_, ahead - origin_, along));
  };
  std::vector<Region::Segment> segments;
  for (size_t t = 0; t < solid.triangles().size(); ++t) {
    const IndexTriangle& vertices = solid.triangles()[t];
    if ((sides[vertices[0]] + sides[vertices[1]] + sides[vertices[2]]) % 3 == 0) continue;
    const std::array<Vec3, 3> p = solid.outwardPositions(t);
    const auto [a, b, c] = solid.outwardCorners(t);
    const bool behind[3] = {sides[vertices[a]] != 0, sides[vertices[b]] != 0,
                            sides[vertices[c]] != 0};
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
