#include "renderer/jobs/pieces/skin_look.h"

#include "renderer/assets/model.h"

namespace cevian {

// Normals that an engine computed afresh for each piece would show the cuts as creases.
SkinLook::SkinLook(const Model& model)
    : model_(model), normals_(cornerNormals(model, {})), materials_(model.mesh().materials) {
  const Mesh& mesh = model.mesh();
  if (std::ranges::count(mesh.faces, kNone, &Mesh::Face::material) > 0)
    materials_.push_back({.name = "skin"});
  if (!mesh.colors.empty()) takeColors(mesh.colors);
  for (MeshMaterial& material : materials_) {
    if (!mesh.hasUvs()) material.texture.reset();
  }
}

SkinLook::SkinLook(const SurfaceData& data, const std::optional<InputFile>& texture)
    : SkinLook(data.model()) {
  const Mesh& mesh = model_.mesh();
  if (texture) {
    materials_ = {{.texture = texture, .name = "skin"}};
    colors_.clear();
  } else if (!data.isColor() && !hasDetail()) {
    std::vector<Color> colors(mesh.positions.size());
    for (size_t v = 0; v < colors.size(); ++v)
      colors[v] = data.surfacePalette().colorOf(data.carried().corners.values.row(v));
    takeColors(std::move(colors));
  }
}

void SkinLook::takeColors(std::vector<Color> colors) {
  colors_ = std::move(colors);
  for (MeshMaterial& material : materials_) {
    if (!colorsAreTints()) material.texture.reset();
    if (!colorsAreTints() || material.name == "skin") material.color = grey(1);
  }
}

bool SkinLook::hasDetail() const {
  return hasColors() || std::ranges::any_of(materials_, [](const MeshMaterial& material) {
           return material.texture.has_value();
         });
}

CornerLook SkinLook::at(const CornerSource& place) const {
  const Mesh& mesh = model_.mesh();
  CornerLook look = {place.blend([&](uint32_t corner) { return normals_[corner]; })};
  if (mesh.cornerUvs[place.corners[0]] != kNone)
    look.uv = place.blend([&](uint32_t corner) { return mesh.uvAt(corner); });
  if (hasColors())
    look.color = place.blend([&](uint32_t corner) { return colors_[mesh.cornerVertices[corner]]; });
  return look;
}

}  // namespace cevian
