#include "interp/mean_value/separation.h"

namespace cevian {
namespace {

bool isOutsideBall(const Triangle& triangle, Vec3 center, double radius) {
  const double height = dot(triangle.corners[0] - center, triangle.normal);
  if (height * height >= radius * radius * dot(triangle.normal, triangle.normal)) return true;
  bool isOverFace = true;
  for (int i = 0; i < 3; ++i) {
    const Vec3 spoke = center - triangle.corners[i],
               edge = triangle.corners[(i + 1) % 3] - triangle.corners[i];
    const Vec3 gap = spoke - edge * std::clamp(dot(spoke, edge) / dot(edge, edge), 0.0, 1.0);
    if (dot(gap, gap) < radius * radius) return false;
    isOverFace = isOverFace && dot(cross(edge, spoke), triangle.normal) >= 0;
  }
  return !isOverFace;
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
