#pragma once

#include "renderer/assets/fields/surface_data.h"

namespace cevian {

/// What a corner of a face carries besides its position.
struct CornerLook {
  Vec3 normal;
  std::optional<Vec2> uv = {};
  Color color = grey(1);
};

/// How a model's faces look, for pieces of them to look the same. It refers to the model.
class SkinLook {
 public:
  explicit SkinLook(const Model& model);
  /// `texture` takes the place of the model's own materials. Other data colour a model that is
  /// plain.
  SkinLook(const SurfaceData& data, const std::optional<InputFile>& texture);

  const Model& model() const { return model_; }
  /// Each face has one. They are white if the corners' colours take their place.
  const std::vector<MeshMaterial>& materials() const { return materials_; }
  uint32_t materialOf(size_t face) const {
    return std::min<size_t>(model_.mesh().faces[face].material, materials_.size() - 1);
  }
  bool hasColors() const { return !colors_.empty(); }
  bool colorsAreTints() const { return hasColors() && model_.mesh().colorsAreTints; }
  /// Whether it varies within a material.
  bool hasDetail() const;
  CornerLook at(const CornerSource& place) const;

 private:
  void takeColors(std::vector<Color> colors);

  const Model& model_;
  std::vector<Vec3> normals_;
  std::vector<Color> colors_;  ///< For each vertex, or none.
  std::vector<MeshMaterial> materials_;
};

}  // namespace cevian
