#include "interp/methods/summation/tree/separation.h"

#include "interp/geometry/solid/boundary.h"

namespace cevian {
namespace {

/// Speed only. A triangle is tested by its bounding ball, which is quicker but takes fewer as far,
/// if the reach is at least this many of its radii.
constexpr float kRadiiInReach = 4;

bool isOutsideBall(const Triangle& triangle, Vec3 center, double radius) {
  const double height = dot(triangle.corners[0] - center, triangle.normal);
  if (height * height >= radius * radius * dot(triangle.normal, triangle.normal)) return true;
  const auto& [a, b, c] = triangle.corners;
  const Vec3 gap = nearestOnTriangle(a, b, c, center).position - center;
  return dot(gap, gap) >= radius * radius;
}

double squaredDistance(const Surroundings& around, Vec3 point) {
  const Vec3 offset = around.axes.toLocal(point - around.center);
  const Vec3 gap = max(max(offset, -offset) - around.halfSize, {});
  return dot(gap, gap);
}

bool isOutside(const MeshTree& mesh, uint32_t index, const Surroundings& around) {
  const NearTriangles& leaf = mesh.tree.leaves[index / kLeafSize];
  const size_t i = index % kLeafSize;
  const float radiusSquared = leaf.rows[NearTriangles::kRadiusSquared][i];
  if (kRadiiInReach * kRadiiInReach * radiusSquared > around.reach * around.reach) {
    return isOutsideBall(mesh.soup.triangles[index], around.center + mesh.soup.center,
                         around.reach + length(around.halfSize));
  }
  const Vec3 centroid =
      leaf.vectorOf(NearTriangles::kLeafCenter, i) + leaf.vectorOf(NearTriangles::kCentroid, i);
  const double least = around.reach + std::sqrt(radiusSquared);
  return squaredDistance(around, centroid) >= least * least;
}

}  // namespace

Separated separate(const MeshTree& mesh, const Sources& sources, const Surroundings& around,
                   double detail, bool keepsLeaves) {
  Separated result;
  result.far.nodes.reserve(128);
  result.near.nodes.reserve(128);
  const auto place = [&](uint32_t triangle) {
    (isOutside(mesh, triangle, around) ? result.far : result.near).triangles.push_back(triangle);
  };
  std::ranges::for_each(sources.triangles, place);
  for (const uint32_t root : sources.nodes) {
    for (uint32_t index = root; index < mesh.tree.nodes[root].next;) {
      const TriangleTree::Node& node = mesh.tree.nodes[index];
      const double squared = squaredDistance(around, fromFloats(node.center));
      const double outer = around.reach + node.radius, inner = around.reach - node.radius;
      const bool isFar = squared >= outer * outer;
      if (isFar || node.radius <= detail || squared <= inner * std::abs(inner)) {
        (isFar ? result.far : result.near).nodes.push_back(index);
        index = node.next;
      } else if (node.next == ++index) {
        const size_t farBefore = result.far.triangles.size();
        for (uint32_t triangle = node.begin; triangle < node.end; ++triangle) place(triangle);
        if (!keepsLeaves || result.near.triangles.empty()) continue;
        result.far.triangles.resize(farBefore);
        result.near.triangles.clear();
        result.near.nodes.push_back(index - 1);
      }
    }
  }
  return result;
}

}  // namespace cevian
