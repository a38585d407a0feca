#include "renderer/assets/normals.h"

namespace cevian {
namespace {

ShadedMesh shadedMeshOf(const Model& model) {
  static_assert(kNone == ShadedMesh::kNoGroup);
  ShadedMesh shaded = {model.mesh().positions, model.faces(), [&] { return model.solidIfAny(); }};
  for (const Mesh::Face& face : model.mesh().faces)
    shaded.smoothingGroups.push_back(face.smoothingGroup);
  return shaded;
}

}  // namespace

std::vector<Vec3> cornerNormals(const Model& model, const NormalOptions& options) {
  const Mesh& mesh = model.mesh();
  if (options.isFlat || options.recompute || mesh.normals.empty())
    return computeNormals(shadedMeshOf(model), options);
  std::vector<Vec3> normals(mesh.cornerNormals.size()), computed;
  for (size_t corner = 0; corner < normals.size(); ++corner) {
    const uint32_t given = mesh.cornerNormals[corner];
    if (given != kNone) normals[corner] = normalized(mesh.normals[given]);
    if (normals[corner] != Vec3{}) continue;
    if (computed.empty()) computed = computeNormals(shadedMeshOf(model), options);
    normals[corner] = computed[corner];
  }
  return normals;
}

}  // namespace cevian
