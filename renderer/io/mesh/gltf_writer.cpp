#include "interp/math/box.h"
#include "renderer/io/mesh/gltf_output.h"
#include "renderer/io/mesh/mesh_file.h"

namespace cevian {
namespace {

/// Positions are written as they are, unless they lie more than so many diagonals from the origin.
/// Single precision would then lose their detail, so the nodes carry the offset.
constexpr double kFarthestCenter = 2;

Json primitiveOf(const Mesh& mesh, std::span<const size_t> faces, Vec3 origin, GltfOutput& out) {
  const uint32_t number = mesh.faces[faces[0]].material;
  const MeshMaterial material = number == kNone ? MeshMaterial() : mesh.materials[number];
  std::map<IndexTriangle, uint32_t> vertices;
  std::vector<uint32_t> indices;
  std::vector<float> positions, normals, uvs, colors;
  const auto append = [](std::vector<float>& list, Vec3 v) {
    std::ranges::copy(toFloats(v), std::back_inserter(list));
  };
  bool hasUvs = material.texture.has_value();
  for (const size_t face : faces) {
    for (size_t corner = 3 * face; corner < 3 * face + 3; ++corner) {
      const uint32_t vertex = mesh.cornerVertices[corner], normal = mesh.cornerNormals[corner];
      const auto [entry, isNew] =
          vertices.try_emplace({vertex, normal, mesh.cornerUvs[corner]}, vertices.size());
      indices.push_back(entry->second);
      if (!isNew) continue;
      append(positions, mesh.positions[vertex] - origin);
      append(normals, mesh.normals[normal]);
      if (!mesh.colors.empty()) append(colors, min(max(mesh.colors[vertex], {}), grey(1)));
      const Vec2 uv = mesh.uvAt(corner);
      uvs.insert(uvs.end(), {float(uv.x * material.uvScale.x + material.uvOffset.x),
                             float(1 - uv.y * material.uvScale.y - material.uvOffset.y)});
      hasUvs = hasUvs || mesh.cornerUvs[corner] != kNone;
    }
  }
  Json attributes = {{"POSITION", out.addFloats(positions, 3)},
                     {"NORMAL", out.addFloats(normals, 3)}};
  if (hasUvs) attributes["TEXCOORD_0"] = out.addFloats(uvs, 2);
  if (std::ranges::any_of(colors, [](float level) { return level != 1; }))
    attributes["COLOR_0"] = out.addFloats(colors, 3);
  Json primitive = {{"attributes", attributes}, {"indices", out.addIndices(indices)}};
  if (number != kNone) primitive["material"] = number;
  return primitive;
}

}  // namespace

void writeGltf(const Mesh& mesh, const std::filesystem::path& path, const Warn& warn) {
  GltfOutput out(path, warn);
  addGltfMaterials(mesh.materials, out, warn);
  const Box3 bounds = Box3::around(mesh.positions);
  const Vec3 origin =
      length(bounds.center()) > kFarthestCenter * bounds.diagonal() ? bounds.center() : Vec3{};
  for (size_t face = 0; face < mesh.faces.size();) {
    const uint32_t label = mesh.faces[face].label;
    std::map<uint32_t, std::vector<size_t>> byMaterial;
    for (; face < mesh.faces.size() && mesh.faces[face].label == label; ++face)
      byMaterial[mesh.faces[face].material].push_back(face);
    const std::string name = label == kNone ? "mesh" : mesh.labels[label].object;
    Json primitives;
    for (const auto& [material, faces] : byMaterial)
      primitives.push_back(primitiveOf(mesh, faces, origin, out));
    Json node = {{"name", name},
                 {"mesh", out.add("meshes", {{"name", name}, {"primitives", primitives}})}};
    if (origin != Vec3{}) node["translation"] = {origin.x, origin.y, origin.z};
    out.add("nodes", node);
  }
  out.finish();
}

}  // namespace cevian
