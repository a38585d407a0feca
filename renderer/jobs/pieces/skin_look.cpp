#include "renderer/jobs/pieces/skin_look.h"

#include "renderer/assets/model.h"

namespace cevian {

CornerLook CornerLook::between(const std::array<CornerLook, 3>& corners, Vec2 weights) {
  const auto blend = [&](const auto& valueOf) {
    const CornerSource place = {0, {0, 1, 2}, weights.x, weights.y};
    return place.blend([&](uint32_t i) { return valueOf(corners[i]); });
  };
  CornerLook look = corners[0];
  look.normal = blend([](const CornerLook& corner) { return corner.normal; });
  look.color = blend([](const CornerLook& corner) { return corner.color; });
  if (look.uv) look.uv = blend([](const CornerLook& corner) { return corner.uv.value_or(Vec2{}); });
  for (size_t c = 0; c < look.attributes.size(); ++c)
    look.attributes[c] = blend([c](const CornerLook& corner) { return corner.attributes[c]; });
  return look;
}

void CornerLook::turnOver(std::span<const Mesh::Attribute> layout) {
  normal = -normal;
  for (const Mesh::Attribute& attribute : layout) {
    for (size_t c = 0; c < attribute.size && attribute.isTangent(); ++c)
      attributes[attribute.first + c] *= -1;
  }
}

// Normals that an engine computed afresh for each piece would show the cuts as creases.
SkinLook::SkinLook(const Model& model)
    : model_(model),
      normals_(cornerNormals(model, {})),
      colors_(model.mesh().colors),
      materials_(model.mesh().materials),
      ownMaterials_(materials_.size()),
      attributes_(model.mesh().attributes) {
  const Mesh& mesh = model.mesh();
  if (!mesh.document && std::ranges::count(mesh.faces, kNone, &Mesh::Face::material) > 0)
    materials_.push_back({.color = hasColors() ? grey(1) : kDefaultColor, .name = "skin"});
  for (MeshMaterial& material : materials_) {
    if (!mesh.hasUvs()) material.texture.reset();
  }
}

SkinLook::SkinLook(const SurfaceData& data, const std::optional<InputFile>& texture)
    : SkinLook(data.model()) {
  if (texture) {
    materials_ = {{.texture = texture, .name = "skin"}};
    ownMaterials_ = 0;
    colors_.clear();
    dropAttribute("COLOR_0");
    dropAttribute("TEXCOORD_0");
  } else if (!data.isColor() && !hasDetail()) {
    colors_.resize(model_.mesh().positions.size());
    for (size_t v = 0; v < colors_.size(); ++v)
      colors_[v] = data.surfacePalette().colorOf(data.carried().corners.values.row(v));
    dropAttribute("COLOR_0");
    if (model_.mesh().document) materials_.push_back({.name = "skin"});
    for (MeshMaterial& material : materials_) material.color = grey(1);
  }
}

/// Its columns stay in the rows, where nothing reads them.
void SkinLook::dropAttribute(const std::string& name) {
  std::erase_if(attributes_, [&](const Mesh::Attribute& one) { return one.name == name; });
}

bool SkinLook::hasDetail() const {
  return hasColors() || std::ranges::any_of(materials_, [](const MeshMaterial& material) {
           return material.texture.has_value();
         });
}

CornerLook SkinLook::atCorner(uint32_t corner) const {
  const Mesh& mesh = model_.mesh();
  CornerLook look = {normals_[corner]};
  if (mesh.cornerUvs[corner] != kNone) look.uv = mesh.uvAt(corner);
  if (hasColors()) look.color = colors_[mesh.cornerVertices[corner]];
  if (!attributes_.empty()) {
    const std::span<const double> row = mesh.attributeValues.row(mesh.cornerAttributes[corner]);
    look.attributes.assign(row.begin(), row.end());
  }
  return look;
}

CornerLook SkinLook::at(const CornerSource& place) const {
  const auto [a, b, c] = place.corners;
  if (place.u == 0 && place.v == 0) return atCorner(a);
  return CornerLook::between({atCorner(a), atCorner(b), atCorner(c)}, {place.u, place.v});
}

}  // namespace cevian
