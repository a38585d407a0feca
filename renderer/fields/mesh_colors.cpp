#include "renderer/fields/mesh_colors.h"

namespace cevian {

TextureData materialColors(const Mesh& mesh, Assets& assets) {
  TextureData data;
  if (!mesh.colors.empty()) return data;
  const bool hasUvs = mesh.hasUvs();
  std::vector<std::optional<uint32_t>> textures(mesh.materials.size());
  for (const Mesh::Face& face : mesh.faces) {
    if (face.material == kNone) {
      data.faces.push_back({{}, kDefaultColor});
      continue;
    }
    const MeshMaterial& material = mesh.materials[face.material];
    if (hasUvs && material.texture && !textures[face.material]) {
      const Texels texels = assets.texture(*material.texture, material.tint)->texels();
      const size_t index =
          std::ranges::find(data.textures, texels.colors, &Texels::colors) - data.textures.begin();
      if (index == data.textures.size()) data.textures.push_back(texels);
      textures[face.material] = index;
    }
    data.faces.push_back({textures[face.material], material.color});
  }
  if (data.textures.empty()) return data;
  data.cornerUvs = uvsByCorner(mesh);
  for (size_t face = 0, corner = 0; face < mesh.faces.size(); corner += mesh.faceSizes[face++]) {
    if (mesh.faces[face].material == kNone) continue;
    const MeshMaterial& material = mesh.materials[mesh.faces[face].material];
    for (Vec2& uv : std::span(data.cornerUvs).subspan(corner, mesh.faceSizes[face]))
      uv = {uv.x * material.uvScale.x + material.uvOffset.x,
            uv.y * material.uvScale.y + material.uvOffset.y};
  }
  return data;
}

std::vector<Vec2> uvsByCorner(const Mesh& mesh) {
  std::vector<Vec2> uvs(mesh.cornerUvs.size());
  for (size_t corner = 0; corner < uvs.size(); ++corner) uvs[corner] = mesh.uvAt(corner);
  return uvs;
}

Color colorAt(const TextureData& data, const FacePoint& point) {
  const auto& [texture, color] = data.faces[point.face];
  if (!texture) return color;
  return data.textures[*texture].at(
      point.blend([&](uint32_t corner) { return data.cornerUvs[corner]; }));
}

}  // namespace cevian
