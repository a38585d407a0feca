#include "renderer/assets/model.h"

namespace cevian {

std::vector<Vec3> cornerNormals(const Model& model, const NormalOptions& options) {
  const Mesh& mesh = model.mesh();
  const auto compute = [&] {
    static_assert(kNone == ShadedMesh::kNoGroup);
    ShadedMesh shaded = {mesh.positions, model.faces(), [&] { return model.solidIfAny(); }};
    for (const Mesh::Face& face : mesh.faces) shaded.smoothingGroups.push_back(face.smoothingGroup);
    return computeNormals(shaded, options);
  };
  if (options.isFlat || options.recompute || mesh.normals.empty()) return compute();
  std::vector<Vec3> normals(mesh.cornerNormals.size()), computed;
  for (size_t corner = 0; corner < normals.size(); ++corner) {
    const uint32_t given = mesh.cornerNormals[corner];
    if (given != kNone) normals[corner] = normalized(mesh.normals[given]);
    if (normals[corner] != Vec3{}) continue;
    if (computed.empty()) computed = compute();
    normals[corner] = computed[corner];
  }
  return normals;
}

}  // namespace cevian
