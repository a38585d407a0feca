#include "renderer/fields/mesh_colors.h"

namespace cevian {

MeshColors::MeshColors(std::shared_ptr<const Model> model, Assets& assets)
    : model_(std::move(model)), textures_(model_->mesh().materials.size()) {
  const Mesh& mesh = model_->mesh();
  if (!mesh.colors.empty() || !mesh.hasUvs()) return;
  for (const Mesh::Face& face : mesh.faces) {
    if (face.material == kNone || textures_[face.material]) continue;
    const std::optional<InputFile>& file = mesh.materials[face.material].texture;
    if (file) textures_[face.material] = assets.texture(*file);
  }
}

Color MeshColors::at(const FacePoint& point) const {
  const Mesh& mesh = model_->mesh();
  if (!mesh.colors.empty()) {
    return point.blend([&](uint32_t corner) { return mesh.colors[mesh.cornerVertices[corner]]; });
  }
  const uint32_t material = mesh.faces[point.face].material;
  if (material == kNone) return kDefaultColor;
  if (!textures_[material]) return mesh.materials[material].color;
  return textures_[material]->at(point.blend([&](uint32_t corner) { return mesh.uvAt(corner); }));
}

}  // namespace cevian
