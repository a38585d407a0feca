#include "renderer/assets/caged_mesh.h"

#include <fmt/format.h>
#include <map>
#include "interp/applications/cage.h"
#include "interp/fields/make_field.h"
#include "interp/methods/family.h"
#include "renderer/io/mesh/mesh_file.h"

namespace cevian {
namespace {

/// A normal that several vertices share becomes one for each.
void splitNormalsByVertex(Mesh& mesh) {
  std::vector<uint32_t> owners(mesh.normals.size(), kNone);
  std::map<std::pair<uint32_t, uint32_t>, uint32_t> copies;
  for (size_t corner = 0; corner < mesh.cornerNormals.size(); ++corner) {
    uint32_t& normal = mesh.cornerNormals[corner];
    const uint32_t vertex = mesh.cornerVertices[corner];
    if (normal == kNone) continue;
    if (owners[normal] == kNone) owners[normal] = vertex;
    if (owners[normal] == vertex) continue;
    const auto [copy, isNew] = copies.try_emplace({normal, vertex}, mesh.normals.size());
    if (isNew) mesh.normals.push_back(mesh.normals[normal]);
    normal = copy->second;
  }
}

/// Normals turn with their faces, rather than being computed anew, which keeps an artist's creases.
void carryNormals(const Model& atRest, Mesh& posed) {
  splitNormalsByVertex(posed);
  const std::vector<Vec3>&before = atRest.mesh().positions, &after = posed.positions;
  std::vector<Vec3> sums(posed.normals.size());
  for (const IndexTriangle& corners : atRest.faces().triangleCorners()) {
    for (int i = 0; i < 3; ++i) {
      const uint32_t normal = posed.cornerNormals[corners[i]];
      if (normal == kNone) continue;
      const auto vertexAt = [&](int k) { return posed.cornerVertices[corners[(i + k) % 3]]; };
      const uint32_t a = vertexAt(0), b = vertexAt(1), c = vertexAt(2);
      const Vec3 first = after[b] - after[a], second = after[c] - after[a];
      sums[normal] += carryNormal(posed.normals[normal], {before[a], before[b], before[c]},
                                  {after[a], after[b], after[c]}) *
                      std::atan2(length(cross(first, second)), dot(first, second));
    }
  }
  for (size_t i = 0; i < sums.size(); ++i) posed.normals[i] = normalized(sums[i], posed.normals[i]);
}

}  // namespace

std::unique_ptr<Interpolant> CagedMesh::coordinates() const {
  const MethodOptions options = choice_.optionsFor(
      kForWeights, {Purpose::kTable, double(model_->mesh().positions.size()), warn_});
  return cage_->located([&] { return makeCoordinates(cage_->solid(), options); });
}

void CagedMesh::bind() {
  if (saved_) return;
  const std::vector<Vec3>&points = model_->mesh().positions, &cage = cage_->mesh().positions;
  saved_ = {method(), bindToCage(*coordinates(), points)};
  std::vector<Vec3> unmoved = applyPose(saved_->weights, points, cage, cage);
  requireDefined(unmoved);
}

void CagedMesh::load(const InputFile& file) {
  saved_ = readWeights(file, model_->mesh(), cage_->mesh());
  if (choice_.method && *choice_.method != saved_->method) {
    throw InputError(file.at(), "the weights were made by " + inQuotes(saved_->method) +
                                    ", not by " + inQuotes(*choice_.method));
  }
}

void CagedMesh::save(const std::filesystem::path& path) {
  bind();
  writeWeights(*saved_, model_->mesh(), cage_->mesh(), path);
}

void CagedMesh::requireDefined(std::vector<Vec3>& positions) const {
  const Mesh& mesh = model_->mesh();
  std::vector<bool> isUsed(positions.size());
  for (const uint32_t vertex : mesh.cornerVertices) isUsed[vertex] = true;
  size_t count = 0, first = 0;
  for (size_t vertex = 0; vertex < positions.size(); ++vertex) {
    if (isFinite(positions[vertex])) continue;
    positions[vertex] = mesh.positions[vertex];
    if (isUsed[vertex] && count++ == 0) first = vertex;
  }
  if (count == 0) return;
  const Vec3 p = mesh.positions[first];
  throw InputError(
      {mesh.source},
      fmt::format(
          "vertex {} ({}, {}, {}){} outside {}{}, where {} is not defined; "
          "enlarge the cage, or use mean_value",
          first + 1, p.x, p.y, p.z, count > 1 ? fmt::format(" and {} more are", count - 1) : " is",
          findFamily(method()).reach == Family::Reach::kConvexHull ? "the convex hull of " : "",
          cage_->mesh().source, method()));
}

Mesh CagedMesh::posed(const Mesh& pose) const {
  requirePoseOf(cage_->mesh(), pose);
  Mesh mesh = model_->mesh();
  const std::vector<Vec3>& atRest = cage_->mesh().positions;
  mesh.positions = saved_ ? applyPose(saved_->weights, mesh.positions, atRest, pose.positions)
                          : deformByCage(*coordinates(), mesh.positions, atRest, pose.positions);
  requireDefined(mesh.positions);
  carryNormals(*model_, mesh);
  return mesh;
}

}  // namespace cevian
