#include "interp/shading/corner_normals.h"

#include <algorithm>
#include <numbers>

#include "interp/geometry/repair/twins.h"
#include "interp/geometry/solid/closed_mesh.h"
#include "interp/math/disjoint_sets.h"

namespace cevian {
namespace {

constexpr double kDefaultCreaseAngle = 60;

/// The faces of a mesh, each turned to agree with its neighbours, and outwards if they are closed.
class OrientedFaces {
 public:
  explicit OrientedFaces(const ShadedMesh& mesh)
      : mesh_(mesh),
        sides_(sortedSides(mesh.faces, weldVertices(mesh.positions))),
        twins_(mesh.faces, sides_) {
    std::erase_if(sides_, [&](const FaceSide& side) { return twins_.isRepeat(side.face); });
    const DisjointSets patches = patchesOf(sides_, mesh.faces.faceCount());
    isTurned_ = patches.minority();
    std::vector<bool> isOpen(isTurned_.size());
    forEachEdge(sides_, [&](std::span<const FaceSide> edge) {
      if (edge.size() == 1 && edge[0].low != edge[0].high)
        isOpen[patches.rootOf(edge[0].face)] = true;
    });
    // Only the solid can tell a cavity from a shell that is inside out.
    const ClosedMesh* solid = hasInwardShell(patches, isOpen) ? mesh.solid() : nullptr;
    if (solid == nullptr) return;
    std::vector<std::optional<bool>> isInward(isOpen.size());
    for (size_t own = 0; own < solid->faces().faceCount(); ++own) {
      if (!solid->isCap(own) && !solid->isFilling(solid->partOf(own)))
        isInward[solid->givenFace(own)] = solid->isInward(own);
    }
    for (uint32_t face = 0; face < isOpen.size(); ++face) {
      // Of a two-sided face, the solid may have kept the back.
      if (!isInward[face] && twins_.isTwoSided(face)) {
        if (const auto back = isInward[twins_.pairOf(face)->second[0]]) isInward[face] = !*back;
      }
      if (!isOpen[patches.rootOf(face)]) isTurned_[face] = isInward[face].value_or(isTurned_[face]);
    }
  }

  /// Zero for a repeated face, whose corners share the normals of the first.
  Vec3 normal(size_t face) const {
    return mesh_.faces.normal(face) * (twins_.isRepeat(face) ? 0 : isTurned_[face] ? -1 : 1);
  }

  /// The sets of corners that share a normal.
  DisjointSets smoothFans(const NormalOptions& options) const {
    constexpr size_t kMostFacesAtEdge = 8;
    DisjointSets fans(mesh_.faces.cornerVertices().size());
    for (const auto& [repeat, first] : twins_.matchingCorners()) fans.join(repeat, first);
    if (options.isFlat) return fans;
    forEachEdge(sides_, [&](std::span<const FaceSide> edge) {
      for (size_t i = 0; i < edge.size(); ++i) {
        const FaceSide& a = edge[i];
        if (a.low == a.high) fans.join(a.lowCorner, a.highCorner);
        for (size_t j = i + 1; a.low != a.high && j < std::min(edge.size(), i + kMostFacesAtEdge);
             ++j) {
          if (!joinSmoothly(a, edge[j], options)) continue;
          fans.join(a.lowCorner, edge[j].lowCorner);
          fans.join(a.highCorner, edge[j].highCorner);
        }
      }
    });
    return fans;
  }

 private:
  bool hasInwardShell(const DisjointSets& patches, const std::vector<bool>& isOpen) const {
    const std::span<const Vec3> positions = mesh_.positions;
    const Vec3 center = boundsOfUsed(positions, mesh_.faces.cornerVertices()).center();
    std::vector<double> volumes(isOpen.size());
    for (size_t t = 0; t < mesh_.faces.triangles().size(); ++t) {
      const uint32_t face = mesh_.faces.faceOf(t), root = patches.rootOf(face);
      const TriangleCorners corners = cornersAt(positions, mesh_.faces.triangles()[t]);
      const double volume = dot(corners[0] - center, scaledNormal(corners));
      if (!isOpen[root] && !twins_.isRepeat(face))
        volumes[root] += isTurned_[face] ? -volume : volume;
    }
    return std::ranges::min(volumes) < 0;
  }

  bool joinSmoothly(const FaceSide& a, const FaceSide& b, const NormalOptions& options) const {
    if ((a.rising != isTurned_[a.face]) == (b.rising != isTurned_[b.face])) return false;
    const auto groupOf = [&](uint32_t face) {
      return options.recompute || mesh_.smoothingGroups.empty() ? ShadedMesh::kNoGroup
                                                                : mesh_.smoothingGroups[face];
    };
    const uint32_t group = groupOf(a.face);
    if (group == 0 || group != groupOf(b.face)) return false;
    // Exporters also mark a crease by giving each side its own vertices.
    const std::vector<uint32_t>& vertices = mesh_.faces.cornerVertices();
    const bool shareVertices = vertices[a.lowCorner] == vertices[b.lowCorner] &&
                               vertices[a.highCorner] == vertices[b.highCorner];
    if (group != ShadedMesh::kNoGroup && shareVertices && !options.creaseAngle) return true;
    // The slack treats all edges of a regular shape alike when they are just at the angle.
    const double limit = (options.creaseAngle.value_or(kDefaultCreaseAngle) + 0.01) / 180;
    return limit >= 1 || dot(normal(a.face), normal(b.face)) >= std::cos(limit * std::numbers::pi);
  }

  const ShadedMesh& mesh_;
  std::vector<FaceSide> sides_;
  Twins twins_;
  std::vector<bool> isTurned_;
};

}  // namespace

std::vector<Vec3> computeNormals(const ShadedMesh& mesh, const NormalOptions& options) {
  const PolygonFaces& faces = mesh.faces;
  const OrientedFaces oriented(mesh);
  const DisjointSets fans = oriented.smoothFans(options);
  std::vector<Vec3> normals(faces.cornerVertices().size());
  std::vector<double> weights(faces.faceCount(), options.isWeighted ? 0 : 1);
  for (size_t t = 0; t < faces.triangles().size() && options.isWeighted; ++t)
    weights[faces.faceOf(t)] +=
        length(scaledNormal(cornersAt(mesh.positions, faces.triangles()[t])));
  // A face's triangles add up to its angle at each corner, whether convex, reflex or repeated.
  for (size_t t = 0; t < faces.triangles().size(); ++t) {
    const TriangleCorners corners = cornersAt(mesh.positions, faces.triangles()[t]);
    for (int i = 0; i < 3; ++i) {
      const Vec3 a = corners[(i + 1) % 3] - corners[i], b = corners[(i + 2) % 3] - corners[i];
      // Adding 0 keeps an edge without length from giving -0, and so a straight angle.
      const double angle = options.isFlat ? 1 : std::atan2(length(cross(a, b)), dot(a, b) + 0.0);
      normals[fans.rootOf(faces.triangleCorners()[t][i])] +=
          oriented.normal(faces.faceOf(t)) * (angle * weights[faces.faceOf(t)]);
    }
  }
  for (Vec3& sum : normals) sum = normalized(sum);
  for (uint32_t corner = 0; corner < normals.size(); ++corner)
    normals[corner] = normals[fans.rootOf(corner)];
  return normals;
}

}  // namespace cevian
