#include "interp/mean_value/separation.h"

#include "interp/domain/boundary.h"

namespace cevian {
namespace {

bool isOutsideBall(const Triangle& triangle, Vec3 center, double radius) {
  const double height = dot(triangle.corners[0] - center, triangle.normal);
  if (height * height >= radius * radius * dot(triangle.normal, triangle.normal)) return true;
  const auto& [a, b, c] = triangle.corners;
  const Vec3 gap = nearestOnTriangle(a, b, c, center).position - center;
  return dot(gap, gap) >= radius * radius;
}

}  // namespace

Separated separate(const MeshTree& mesh, const Sources& sources, Vec3 center, double radius,
                   double detail) {
  Separated result;
  const auto place = [&](uint32_t triangle) {
    const bool isFar =
        isOutsideBall(mesh.soup.triangles[triangle], center + mesh.soup.center, radius);
    (isFar ? result.far : result.near).triangles.push_back(triangle);
  };
  std::ranges::for_each(sources.triangles, place);
  for (const uint32_t root : sources.nodes) {
    for (uint32_t index = root; index < mesh.tree.nodes[root].next;) {
      const TriangleTree::Node& node = mesh.tree.nodes[index];
      const Vec3 offset = Vec3{node.center[0], node.center[1], node.center[2]} - center;
      const bool isFar = dot(offset, offset) >= (radius + node.radius) * (radius + node.radius);
      if (isFar || node.radius <= detail) {
        (isFar ? result.far : result.near).nodes.push_back(index);
        index = node.next;
      } else if (node.next == ++index) {
        for (uint32_t triangle = node.begin; triangle < node.end; ++triangle) place(triangle);
      }
    }
  }
  return result;
}

}  // namespace cevian
