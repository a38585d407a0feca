#include "renderer/mesh/normals.h"

#include <algorithm>
#include <numbers>
#include <numeric>

namespace cevian {
namespace {

constexpr double kDefaultCreaseAngle = 60;

/// The edge of `face` from one corner to the next.
struct Side {
  uint64_t vertices;  ///< Welded: the lower index, then the higher.
  uint32_t face, lowCorner, highCorner;
  bool rising;
};

std::vector<Side> sortedSides(const Model& model) {
  const Mesh& mesh = model.mesh();
  const std::vector<uint32_t> welded = weldVertices(mesh.positions);
  std::vector<Side> sides;
  sides.reserve(mesh.cornerVertices.size());
  for (uint32_t face = 0; face < mesh.faces.size(); ++face) {
    const uint32_t first = model.faces().firstCorner(face), count = mesh.faceSizes[face];
    for (uint32_t i = 0; i < count; ++i) {
      const uint32_t from = first + i, to = first + (i + 1) % count;
      const uint64_t a = welded[mesh.cornerVertices[from]], b = welded[mesh.cornerVertices[to]];
      sides.push_back(a < b ? Side{a << 32 | b, face, from, to, true}
                            : Side{b << 32 | a, face, to, from, false});
    }
  }
  std::ranges::sort(sides, {}, [](const Side& s) { return std::pair(s.vertices, s.lowCorner); });
  return sides;
}

/// Disjoint sets of the corners that share a normal.
class Fans {
 public:
  explicit Fans(size_t corners) : parent_(corners) { std::iota(parent_.begin(), parent_.end(), 0); }
  uint32_t find(uint32_t corner) {
    while (parent_[corner] != corner) corner = parent_[corner] = parent_[parent_[corner]];
    return corner;
  }
  void join(uint32_t a, uint32_t b) { parent_[find(a)] = find(b); }

 private:
  std::vector<uint32_t> parent_;
};

bool joinSmoothly(const Model& model, const NormalOptions& options, const Side& a, const Side& b) {
  const Mesh& mesh = model.mesh();
  const uint32_t group = options.recompute ? kNone : mesh.faces[a.face].smoothingGroup;
  if (!options.recompute && (group == 0 || group != mesh.faces[b.face].smoothingGroup))
    return false;
  // Exporters also mark a crease by giving each side its own vertices.
  const bool shareVertices = mesh.cornerVertices[a.lowCorner] == mesh.cornerVertices[b.lowCorner] &&
                             mesh.cornerVertices[a.highCorner] == mesh.cornerVertices[b.highCorner];
  if (group != kNone && shareVertices && !options.creaseAngle) return true;
  // The slack treats all edges of a regular shape alike when they are just at the angle.
  const double limit = (options.creaseAngle.value_or(kDefaultCreaseAngle) + 0.01) / 180;
  return limit >= 1 || dot(model.faces().normal(a.face), model.faces().normal(b.face)) >=
                           std::cos(limit * std::numbers::pi);
}

Fans smoothFans(const Model& model, const NormalOptions& options) {
  const std::vector<Side> sides = sortedSides(model);
  Fans fans(sides.size());
  for (size_t i = 0; i < sides.size(); ++i) {
    const Side& a = sides[i];
    if (a.vertices >> 32 == uint32_t(a.vertices)) {
      fans.join(a.lowCorner, a.highCorner);
      continue;
    }
    constexpr size_t kMostFacesAtEdge = 8;
    for (size_t j = i + 1; j < std::min(sides.size(), i + kMostFacesAtEdge); ++j) {
      const Side& b = sides[j];
      if (b.vertices != a.vertices) break;
      if (a.rising == b.rising || !joinSmoothly(model, options, a, b)) continue;
      fans.join(a.lowCorner, b.lowCorner);
      fans.join(a.highCorner, b.highCorner);
    }
  }
  return fans;
}

std::vector<Vec3> computeNormals(const Model& model, const NormalOptions& options) {
  const Mesh& mesh = model.mesh();
  const PolygonFaces& faces = model.faces();
  Fans fans = smoothFans(model, options);
  std::vector<Vec3> sums(mesh.cornerVertices.size());
  // A face's triangles add up to its angle at each corner, whether convex, reflex or repeated.
  for (size_t t = 0; t < faces.triangles().size(); ++t) {
    const IndexTriangle& vertices = faces.triangles()[t];
    for (int i = 0; i < 3; ++i) {
      const Vec3 apex = mesh.positions[vertices[i]];
      const Vec3 a = mesh.positions[vertices[(i + 1) % 3]] - apex;
      const Vec3 b = mesh.positions[vertices[(i + 2) % 3]] - apex;
      const double angle = std::atan2(length(cross(a, b)), dot(a, b));
      sums[fans.find(faces.triangleCorners()[t][i])] += faces.normal(faces.faceOf(t)) * angle;
    }
  }
  std::vector<Vec3> normals(sums.size());
  for (uint32_t corner = 0; corner < sums.size(); ++corner) {
    normals[corner] = normalized(sums[fans.find(corner)]);
  }
  return normals;
}

}  // namespace

std::vector<Vec3> cornerNormals(const Model& model, const NormalOptions& options) {
  const Mesh& mesh = model.mesh();
  std::vector<Vec3> normals(mesh.cornerNormals.size()), computed;
  for (size_t corner = 0; corner < normals.size(); ++corner) {
    const uint32_t given = options.recompute ? kNone : mesh.cornerNormals[corner];
    if (given != kNone) normals[corner] = normalized(mesh.normals[given]);
    if (normals[corner] != Vec3{}) continue;
    if (computed.empty()) computed = computeNormals(model, options);
    normals[corner] = computed[corner];
  }
  return normals;
}

}  // namespace cevian
