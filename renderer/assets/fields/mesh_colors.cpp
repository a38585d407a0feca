#include "renderer/assets/fields/surface_data.h"

namespace cevian {

namespace {

/// Each face gets its material's colour, and the picture that `textureOf` gives for it, if any.
template <class TextureOf>
TextureData mapMaterials(const Mesh& mesh, const TextureOf& textureOf) {
  TextureData data;
  const bool hasUvs = mesh.hasUvs();
  std::vector<std::optional<uint32_t>> textures(mesh.materials.size());
  for (const Mesh::Face& face : mesh.faces) {
    if (face.material == kNone) {
      data.faces.push_back({{}, mesh.colorsAreTints ? grey(1) : kDefaultColor});
      continue;
    }
    const MeshMaterial& material = mesh.materials[face.material];
    if (hasUvs && material.texture && !textures[face.material]) {
      if (const std::shared_ptr<const Texture> texture = textureOf(material)) {
        Texels texels = texture->texels();
        texels.wraps = material.wraps;
        texels.isNearest = material.isNearest;
        const size_t index = std::ranges::find(data.textures, texels) - data.textures.begin();
        if (index == data.textures.size()) data.textures.push_back(texels);
        textures[face.material] = index;
      }
    }
    data.faces.push_back({textures[face.material], material.color});
  }
  if (data.textures.empty()) return data;
  data.cornerUvs = uvsByCorner(mesh);
  for (size_t face = 0, corner = 0; face < mesh.faces.size(); corner += mesh.faceSizes[face++]) {
    if (mesh.faces[face].material == kNone) continue;
    const MeshMaterial& material = mesh.materials[mesh.faces[face].material];
    const std::span<Vec2> uvs = std::span(data.cornerUvs).subspan(corner, mesh.faceSizes[face]);
    for (Vec2& uv : uvs)
      uv = {uv.x * material.uvScale.x + material.uvOffset.x,
            uv.y * material.uvScale.y + material.uvOffset.y};
    if (const std::optional<uint32_t> texture = data.faces[face].texture)
      data.textures[*texture].drawInwards(uvs);
  }
  return data;
}

}  // namespace

TextureData materialColors(const Mesh& mesh, Assets& assets) {
  if (!mesh.colors.empty() && !mesh.colorsAreTints) return {};
  TextureData data = mapMaterials(mesh, [&](const MeshMaterial& material) {
    return assets.texture(*material.texture, material.tint);
  });
  if (!mesh.colorsAreTints) return data;
  for (const uint32_t vertex : mesh.cornerVertices) data.cornerTints.push_back(mesh.colors[vertex]);
  return data;
}

std::vector<Vec2> uvsByCorner(const Mesh& mesh) {
  std::vector<Vec2> uvs(mesh.cornerUvs.size());
  for (size_t corner = 0; corner < uvs.size(); ++corner) uvs[corner] = mesh.uvAt(corner);
  return uvs;
}

std::unique_ptr<const AlphaMask> AlphaMask::of(const Mesh& mesh, Assets& assets) {
  if (std::ranges::none_of(mesh.materials, &MeshMaterial::alphaCutoff)) return nullptr;
  auto mask = std::make_unique<AlphaMask>();
  mask->alphas_ = mapMaterials(mesh, [&](const MeshMaterial& material) {
    return material.alphaCutoff > 0 ? assets.opacity(*material.texture) : nullptr;
  });
  for (const Mesh::Face& face : mesh.faces)
    mask->cutoffs_.push_back(face.material == kNone ? 0
                                                    : mesh.materials[face.material].alphaCutoff);
  return mask;
}

bool AlphaMask::isSolidAt(const CornerSource& place) const {
  return !alphas_.faces[place.face].texture || alphas_.colorAt(place).x >= cutoffs_[place.face];
}

}  // namespace cevian
