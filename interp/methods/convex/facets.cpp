#include "interp/methods/convex/facets.h"

#include <algorithm>
#include <numeric>

namespace cevian {

Facets::Facets(const ClosedMesh& mesh, double slack)
    : planesAt(mesh.positions().size()), scale(mesh.bounds().unitScale()) {
  const std::vector<uint32_t> welded = weldVertices(mesh.positions());
  std::vector<uint32_t> used = mesh.faces().cornerVertices(), order(mesh.triangles().size());
  std::ranges::sort(used);
  used.erase(std::unique(used.begin(), used.end()), used.end());
  const auto at = [&](uint32_t vertex) { return mesh.positions()[vertex] * scale; };

  std::vector<Vec3> normals;
  for (size_t t = 0; t < order.size(); ++t) {
    const auto [a, b, c] = mesh.outwardPositions(t);
    normals.push_back(cross((b - a) * scale, (c - a) * scale));
  }
  // Large triangles go first, since their normals are the most accurate.
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(),
                           [&](uint32_t t) { return dot(normals[t], normals[t]); });

  for (const uint32_t t : order) {
    if (length(normals[t]) < 0x1p-50) break;
    const IndexTriangle& corners = mesh.triangles()[t];
    const auto misfit = [&](const Plane& plane) {
      double most = 0;
      for (const uint32_t vertex : corners)
        most = std::max(most, std::abs(plane.depthOf(at(vertex))));
      return most;
    };
    const size_t index =
        std::ranges::find_if(planes, [&](const Plane& plane) { return misfit(plane) <= slack; }) -
        planes.begin();
    if (index == planes.size()) {
      const Plane& plane = planes.emplace_back(Plane{normalized(normals[t]), at(corners[0])});
      const uint32_t highest =
          std::ranges::min(used, {}, [&](uint32_t v) { return plane.depthOf(at(v)); });
      deviation = std::max(deviation, -plane.depthOf(at(highest)));
      if (deviation > slack) {
        fault = {highest, t};
        return;
      }
    }
    deviation = std::max(deviation, misfit(planes[index]));
    for (const uint32_t vertex : corners) {
      std::vector<uint32_t>& known = planesAt[welded[vertex]];
      if (std::ranges::count(known, index) == 0) known.push_back(index);
    }
  }
}

}  // namespace cevian
