#pragma once

#include "renderer/assets/fields/surface_data.h"

namespace cevian {

/// What a corner of a face carries besides its position.
struct CornerLook {
  Vec3 normal;
  std::optional<Vec2> uv = {};
  Color color = grey(1);
  std::vector<double> attributes = {};  ///< A row as of Mesh::attributeValues, or nothing.

  /// What lies between three corners, with these weights for the second and the third.
  static CornerLook between(const std::array<CornerLook, 3>& corners, Vec2 weights);
  /// Makes it look from behind as it did from the front. `layout` is that of its attributes.
  void turnOver(std::span<const Mesh::Attribute> layout);
};

/// How a model's faces look, for pieces of them to look the same. It refers to the model.
class SkinLook {
 public:
  explicit SkinLook(const Model& model);
  /// `texture` takes the place of the model's own materials. Other data colour a model that is
  /// plain.
  SkinLook(const SurfaceData& data, const std::optional<InputFile>& texture);

  const Model& model() const { return model_; }
  const std::vector<MeshMaterial>& materials() const { return materials_; }
  /// It is kNone only for glTF's default material.
  uint32_t materialOf(size_t face) const {
    const uint32_t own = model_.mesh().faces[face].material;
    return own < ownMaterials_ ? own : ownMaterials_ < materials_.size() ? ownMaterials_ : kNone;
  }
  const std::vector<Mesh::Attribute>& attributes() const { return attributes_; }
  bool hasColors() const { return !colors_.empty(); }
  bool colorsAreTints() const { return hasColors() && model_.mesh().colorsAreTints; }
  /// Whether it varies within a material.
  bool hasDetail() const;
  CornerLook atCorner(uint32_t corner) const;
  CornerLook at(const CornerSource& place) const;

 private:
  void dropAttribute(const std::string& name);

  const Model& model_;
  std::vector<Vec3> normals_;
  std::vector<Color> colors_;  ///< For each vertex, or none.
  /// Some of the model's own, and then perhaps one for all other faces.
  std::vector<MeshMaterial> materials_;
  uint32_t ownMaterials_;
  std::vector<Mesh::Attribute> attributes_;
};

}  // namespace cevian
