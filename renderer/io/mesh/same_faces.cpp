// Checks that two files number their vertices alike, as a pose and its cage have to.

#include <fmt/format.h>
#include <map>
#include <set>

#include "interp/math/disjoint_sets.h"
#include "renderer/io/mesh/mesh_file.h"

namespace cevian {
namespace {

using DirectedEdge = std::pair<uint32_t, uint32_t>;

/// Each face's vertices from its lowest on, and its number.
std::vector<std::pair<std::vector<uint32_t>, size_t>> sortedFaces(const Mesh& mesh) {
  std::vector<std::pair<std::vector<uint32_t>, size_t>> faces(mesh.faces.size());
  auto corner = mesh.cornerVertices.begin();
  for (size_t face = 0; face < faces.size(); corner += mesh.faceSizes[face++]) {
    faces[face] = {{corner, corner + mesh.faceSizes[face]}, face};
    std::vector<uint32_t>& ring = faces[face].first;
    std::rotate(ring.begin(), std::ranges::min_element(ring), ring.end());
  }
  std::ranges::sort(faces);
  return faces;
}

void requireEqualCounts(const Mesh& mesh, const Mesh& other, size_t expected, size_t found,
                        std::string_view things) {
  if (found != expected)
    throw InputError({other.source}, fmt::format("it has {} {}, but {} has {}", found, things,
                                                 mesh.source, expected));
}

/// Each edge, with the face that runs along it in this direction.
std::map<DirectedEdge, uint32_t> directedEdges(const Mesh& mesh) {
  std::map<DirectedEdge, uint32_t> edges;
  for (size_t face = 0, first = 0; face < mesh.faces.size(); first += mesh.faceSizes[face++]) {
    for (size_t i = 0, count = mesh.faceSizes[face]; i < count; ++i)
      edges[{mesh.cornerVertices[first + i], mesh.cornerVertices[first + (i + 1) % count]}] = face;
  }
  return edges;
}

/// The outlines of the polygons that are left when the edges that `other` lacks are dissolved.
/// Nothing if one of them has a vertex within it, or folds over at `positions`.
std::optional<std::set<std::vector<DirectedEdge>>> commonPolygons(const Mesh& mesh,
                                                                  const Mesh& other,
                                                                  std::span<const Vec3> positions) {
  const auto own = directedEdges(mesh), theirs = directedEdges(other);
  DisjointSets groups(mesh.faces.size());
  for (const auto& [edge, face] : own) {
    if (theirs.contains(edge)) continue;
    const auto back = own.find({edge.second, edge.first});
    if (back == own.end()) return std::nullopt;
    groups.join(face, back->second);
  }
  struct Polygon {
    std::vector<DirectedEdge> outline;
    size_t triangles = 0;
    Vec3 area;
  };
  std::map<uint32_t, Polygon> polygons;
  std::vector<Vec3> areas(mesh.faces.size());
  const Vec3 origin = positions[mesh.cornerVertices[0]];
  for (const auto& [edge, face] : own) {
    Polygon& polygon = polygons[groups.rootOf(face)];
    const Vec3 area = cross(positions[edge.first] - origin, positions[edge.second] - origin);
    areas[face] += area;
    polygon.area += area;
    if (theirs.contains(edge)) polygon.outline.push_back(edge);
  }
  for (uint32_t face = 0; face < areas.size(); ++face) {
    Polygon& polygon = polygons[groups.rootOf(face)];
    polygon.triangles += mesh.faceSizes[face] - 2;
    if (dot(areas[face], polygon.area) < -1e-9 * dot(polygon.area, polygon.area))
      return std::nullopt;
  }
  std::set<std::vector<DirectedEdge>> outlines;
  for (auto& [root, polygon] : polygons) {
    if (polygon.triangles + 2 != polygon.outline.size()) return std::nullopt;
    outlines.insert(std::move(polygon.outline));
  }
  return outlines;
}

}  // namespace

void requireSameFaces(const Mesh& mesh, const Mesh& other) {
  requireEqualCounts(mesh, other, mesh.positions.size(), other.positions.size(), "vertices");
  requireEqualCounts(mesh, other, mesh.faces.size(), other.faces.size(), "faces");
  if (mesh.faceSizes == other.faceSizes && mesh.cornerVertices == other.cornerVertices) return;
  const auto ours = sortedFaces(mesh), theirs = sortedFaces(other);
  for (size_t i = 0; i < ours.size(); ++i) {
    if (ours[i].first == theirs[i].first) continue;
    throw InputError(other.locate(theirs[i].second),
                     "its faces differ from those of " + mesh.source +
                         "; export both with the same vertex order");
  }
}

void requirePoseOf(const Mesh& mesh, const Mesh& pose) {
  if (mesh.positions.size() == pose.positions.size() &&
      mesh.cornerVertices != pose.cornerVertices) {
    const auto ours = commonPolygons(mesh, pose, mesh.positions);
    if (ours && ours == commonPolygons(pose, mesh, mesh.positions)) return;
  }
  requireSameFaces(mesh, pose);
}

}  // namespace cevian
