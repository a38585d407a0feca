#include "renderer/assets/normals.h"

#include <algorithm>
#include <numbers>
#include "interp/geometry/repair/twins.h"
#include "interp/math/disjoint_sets.h"

namespace cevian {
namespace {

constexpr double kDefaultCreaseAngle = 60;

/// The faces of a model, each turned to agree with its neighbours, and outwards if they are closed.
class OrientedFaces {
 public:
  explicit OrientedFaces(const Model& model)
      : model_(model),
        sides_(sortedSides(model.faces(), weldVertices(model.mesh().positions))),
        twins_(model.faces(), sides_) {
    std::erase_if(sides_, [&](const FaceSide& side) { return twins_.isRepeat(side.face); });
    const DisjointSets patches = patchesOf(sides_, model.faces().faceCount());
    isTurned_ = patches.minority();
    std::vector<bool> isOpen(isTurned_.size());
    forEachEdge(sides_, [&](std::span<const FaceSide> edge) {
      if (edge.size() == 1 && edge[0].low != edge[0].high)
        isOpen[patches.rootOf(edge[0].face)] = true;
    });
    // Only the solid can tell a cavity from a shell that is inside out.
    const ClosedMesh* solid = hasInwardShell(patches, isOpen) ? model.solidIfAny() : nullptr;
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
    return model_.faces().normal(face) * (twins_.isRepeat(face) ? 0 : isTurned_[face] ? -1 : 1);
  }

  /// The sets of corners that share a normal.
  DisjointSets smoothFans(const NormalOptions& options) const {
    constexpr size_t kMostFacesAtEdge = 8;
    DisjointSets fans(model_.mesh().cornerVertices.size());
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
    const std::vector<Vec3>& positions = model_.mesh().positions;
    std::vector<double> volumes(isOpen.size());
    for (size_t t = 0; t < model_.faces().triangles().size(); ++t) {
      const uint32_t face = model_.faces().faceOf(t), root = patches.rootOf(face);
      const auto [a, b, c] = model_.faces().triangles()[t];
      const double volume = dot(positions[a] - model_.bounds().center(),
                                cross(positions[b] - positions[a], positions[c] - positions[a]));
      if (!isOpen[root] && !twins_.isRepeat(face))
        volumes[root] += isTurned_[face] ? -volume : volume;
    }
    return std::ranges::min(volumes) < 0;
  }

  bool joinSmoothly(const FaceSide& a, const FaceSide& b, const NormalOptions& options) const {
    if ((a.rising != isTurned_[a.face]) == (b.rising != isTurned_[b.face])) return false;
    const Mesh& mesh = model_.mesh();
    const uint32_t group = options.recompute ? kNone : mesh.faces[a.face].smoothingGroup;
    if (!options.recompute && (group == 0 || group != mesh.faces[b.face].smoothingGroup))
      return false;
    // Exporters also mark a crease by giving each side its own vertices.
    const bool shareVertices =
        mesh.cornerVertices[a.lowCorner] == mesh.cornerVertices[b.lowCorner] &&
        mesh.cornerVertices[a.highCorner] == mesh.cornerVertices[b.highCorner];
    if (group != kNone && shareVertices && !options.creaseAngle) return true;
    // The slack treats all edges of a regular shape alike when they are just at the angle.
    const double limit = (options.creaseAngle.value_or(kDefaultCreaseAngle) + 0.01) / 180;
    return limit >= 1 || dot(normal(a.face), normal(b.face)) >= std::cos(limit * std::numbers::pi);
  }

  const Model& model_;
  std::vector<FaceSide> sides_;
  Twins twins_;
  std::vector<bool> isTurned_;
};

std::vector<Vec3> computeNormals(const Model& model, const NormalOptions& options) {
  const Mesh& mesh = model.mesh();
  const PolygonFaces& faces = model.faces();
  const OrientedFaces oriented(model);
  const DisjointSets fans = oriented.smoothFans(options);
  std::vector<Vec3> normals(mesh.cornerVertices.size());
  // A face's triangles add up to its angle at each corner, whether convex, reflex or repeated.
  for (size_t t = 0; t < faces.triangles().size(); ++t) {
    const IndexTriangle& vertices = faces.triangles()[t];
    for (int i = 0; i < 3; ++i) {
      const Vec3 apex = mesh.positions[vertices[i]];
      const Vec3 a = mesh.positions[vertices[(i + 1) % 3]] - apex;
      const Vec3 b = mesh.positions[vertices[(i + 2) % 3]] - apex;
      // Adding 0 keeps an edge without length from giving -0, and so a straight angle.
      const double angle = options.isFlat ? 1 : std::atan2(length(cross(a, b)), dot(a, b) + 0.0);
      normals[fans.rootOf(faces.triangleCorners()[t][i])] +=
          oriented.normal(faces.faceOf(t)) * angle;
    }
  }
  for (Vec3& sum : normals) sum = normalized(sum);
  for (uint32_t corner = 0; corner < normals.size(); ++corner)
    normals[corner] = normals[fans.rootOf(corner)];
  return normals;
}

}  // namespace

std::vector<Vec3> cornerNormals(const Model& model, const NormalOptions& options) {
  const Mesh& mesh = model.mesh();
  if (options.isFlat || options.recompute || mesh.normals.empty())
    return computeNormals(model, options);
  std::vector<Vec3> normals(mesh.cornerNormals.size()), computed;
  for (size_t corner = 0; corner < normals.size(); ++corner) {
    const uint32_t given = mesh.cornerNormals[corner];
    if (given != kNone) normals[corner] = normalized(mesh.normals[given]);
    if (normals[corner] != Vec3{}) continue;
    if (computed.empty()) computed = computeNormals(model, options);
    normals[corner] = computed[corner];
  }
  return normals;
}

}  // namespace cevian
