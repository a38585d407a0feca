#include "interp/applications/flatten/morph.h"

#include "interp/geometry/polygon_faces.h"
#include "interp/math/box.h"

namespace cevian {
namespace {

/// Six digits in a file leave positions uncertain by this share of the mesh's size.
constexpr double kRounding = 1e-5;

Vec2 inPlane(Vec3 local) {
  return {local.x, local.y};
}

template <class Error>
void requirePlaneTriangulation(const Disc& disc, const std::vector<Vec3>& nodes, double slack) {
  for (size_t t = 0; t < disc.triangles.size(); ++t) {
    const auto [a, b, c] = disc.triangles[t];
    if (std::max({std::abs(nodes[a].z), std::abs(nodes[b].z), std::abs(nodes[c].z)}) > slack)
      throw Error("the mesh is not planar", disc.sources[t]);
  }
  for (size_t t = 0; t < disc.triangles.size(); ++t) {
    if (!(scaledNormal(cornersAt(nodes, disc.triangles[t])).z > 0))
      throw Error("this face is folded over, or has no area", disc.sources[t]);
  }
}

void requireConvexBorder(const Disc& disc, const std::vector<Vec3>& nodes, double slack) {
  const size_t count = disc.border.size();
  for (size_t i = 0; i < count; ++i) {
    const Vec2 from = inPlane(nodes[disc.border[i]]);
    const Vec2 along = normalized(inPlane(nodes[disc.border[(i + 1) % count]]) - from);
    if (cross(along, inPlane(nodes[disc.border[(i + 2) % count]]) - from) < -slack)
      throw DomainError("the mesh's border is not convex");
  }
}

}  // namespace

Morph::Morph(std::vector<Vec3> from, std::vector<Vec3> to, std::span<const IndexTriangle> triangles)
    : ends_{std::move(from), std::move(to)},
      disc_(ends_[0], triangles),
      plane_(planeOfBorder(disc_)) {
  if (ends_[0].size() != ends_[1].size())
    throw TargetError("the meshes differ in their number of vertices");
  if (!disc_.holes.empty()) throw DomainError("the mesh has a hole; fill it with triangles first");
  const Vec3 origin = disc_.nodes[disc_.border[0]];
  for (int end = 0; end < 2; ++end) {
    nodes_[end].resize(disc_.nodes.size());
    for (const uint32_t t : disc_.sources) {
      for (int i = 0; i < 3; ++i)
        nodes_[end][disc_.cornerNodes[t][i]] = plane_.toLocal(ends_[end][triangles[t][i]] - origin);
    }
  }
  double area = 0;
  for (size_t i = 2; i < disc_.border.size(); ++i)
    area += cross(nodes_[0][disc_.border[i - 1]], nodes_[0][disc_.border[i]]).z;
  if (area < 0) {
    plane_ = {plane_.bitangent, plane_.tangent, -plane_.normal};
    for (std::vector<Vec3>& nodes : nodes_) {
      for (Vec3& p : nodes) p = {p.y, p.x, -p.z};
    }
  }

  const double slack = kRounding * Box3::around(disc_.nodes).diagonal();
  requirePlaneTriangulation<DomainError>(disc_, nodes_[0], slack);
  requireConvexBorder(disc_, nodes_[0], slack);
  for (const uint32_t node : disc_.border) {
    if (length(nodes_[1][node] - nodes_[0][node]) <= slack) continue;
    const size_t vertex = std::ranges::find(disc_.vertexNodes, node) - disc_.vertexNodes.begin();
    throw TargetError("the meshes must share their border, but vertex " +
                      std::to_string(vertex + 1) + " on it moves");
  }
  requirePlaneTriangulation<TargetError>(disc_, nodes_[1], slack);
  for (int end = 0; end < 2; ++end)
    shares_[end] = combineNeighbours(disc_, nodes_[end], RingWeights::kMeanValue);
}

std::vector<Vec3> Morph::at(double time) const {
  if (!(time >= 0 && time <= 1)) throw std::invalid_argument("the time must be from 0 to 1");
  if (time == 0 || time == 1) return ends_[size_t(time)];
  std::vector<NeighbourShare> shares = shares_[0];
  for (size_t i = 0; i < shares.size(); ++i)
    shares[i].weight = mix(shares[i].weight, shares_[1][i].weight, time);
  std::vector<Vec2> straight(disc_.nodes.size());
  for (size_t node = 0; node < straight.size(); ++node)
    straight[node] = inPlane(mix(nodes_[0][node], nodes_[1][node], time));
  std::vector<Vec2> places = straight;
  solveCombination(shares, places);

  // Solving for an offset from the straight blend keeps the border and the plane to the bit.
  std::vector<Vec3> positions(ends_[0].size());
  for (size_t vertex = 0; vertex < positions.size(); ++vertex) {
    const uint32_t node = disc_.vertexNodes[vertex];
    const Vec2 offset = node == Disc::kUnused ? Vec2{} : places[node] - straight[node];
    positions[vertex] = ends_[0][vertex] + (ends_[1][vertex] - ends_[0][vertex]) * time +
                        plane_.fromLocal({offset.x, offset.y, 0});
  }
  return positions;
}

}  // namespace cevian
