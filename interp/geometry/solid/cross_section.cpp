#include "interp/geometry/solid/cross_section.h"

#include <algorithm>

namespace cevian {

CrossSection::CrossSection(const ClosedMesh& solid, const Plane& plane, double snap)
    : origin_(plane.point), frame_(Frame::around(plane.normal)) {
  const auto& positions = solid.positions();
  std::vector<uint8_t> isBehind(positions.size());
  std::ranges::transform(positions, isBehind.begin(),
                         [&](Vec3 p) { return plane.heightOf(p) < -snap; });
  // The two triangles at an edge pass its ends in the same order, so their segments meet exactly.
  const auto crossing = [&](Vec3 behind, Vec3 ahead) {
    const double depth = -plane.heightOf(behind), height = plane.heightOf(ahead);
    const double along = height > snap ? depth / (depth + height) : 1;
    return frame_.project(mix(behind - origin_, ahead - origin_, along));
  };
  std::vector<Region::Segment> segments;
  for (size_t t = 0; t < solid.triangles().size(); ++t) {
    const IndexTriangle& vertices = solid.triangles()[t];
    const auto [a, b, c] = vertices;
    if (isBehind[a] == isBehind[b] && isBehind[b] == isBehind[c]) continue;
    const IndexTriangle corners = solid.outwardCorners(t);
    Region::Segment segment;
    for (int i = 0; i < 3; ++i) {
      const size_t from = vertices[corners[i]], to = vertices[corners[(i + 1) % 3]];
      if (isBehind[from] && !isBehind[to]) segment.to = crossing(positions[from], positions[to]);
      if (!isBehind[from] && isBehind[to]) segment.from = crossing(positions[to], positions[from]);
    }
    segments.push_back(segment);
  }
  region_ = Region(segments);
}

}  // namespace cevian
