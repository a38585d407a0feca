#pragma once

#include "interp/math/table.h"
#include "interp/methods/mean_value/texture/texture_field.h"
#include "renderer/assets/assets.h"
#include "renderer/assets/fields/palette.h"

namespace cevian {

/// Where the data on a mesh come from. With neither file nor a vertex, they are the mesh's own.
struct DataSource {
  std::optional<InputFile> values, texture;
  Palette palette;
  /// Where the user asked for a texture to be carried inside by its uv, and not its colour.
  std::optional<Location> byUv = {};
  /// For that vertex's coordinate function: 1 at its position, and 0 at all others.
  std::optional<size_t> vertex = {};
  /// Names of the mesh's own properties, each with where it was asked for.
  std::vector<std::pair<std::string, Location>> properties = {};
};

/// The data on a mesh's faces, and what they mean.
class SurfaceData {
 public:
  /// Throws InputError if the data are missing or do not fit the mesh.
  SurfaceData(std::shared_ptr<const Model> model, const DataSource& source, Assets& assets);

  /// The same data on a model with the same faces.
  SurfaceData onPose(std::shared_ptr<const Model> posed) const {
    SurfaceData data = *this;
    data.model_ = std::move(posed);
    return data;
  }

  const Model& model() const { return *model_; }
  const std::shared_ptr<const Model>& sharedModel() const { return model_; }
  size_t channels() const { return isTextured() ? 3 : corners_.values.columns(); }
  /// The least and the greatest value of a channel. A texture counts as spanning 0 to 1.
  Vec2 range(size_t channel = 0) const { return ranges_[channel]; }
  const Palette& palette() const { return palette_; }

  bool isTextured() const { return !textured_.textures.empty(); }
  const TextureData& textured() const { return textured_; }
  /// Whether a texture is carried inside by its uv. The corners then hold the uv of the only
  /// texture.
  bool isByUv() const { return isTextured() && corners_.values.rows() > 0; }
  /// Empty for a texture that is carried by its colour.
  const CornerData& corners() const { return corners_; }

  /// Whether the channels are red, green and blue, and so share one scale.
  bool isColor() const { return isColor_ || isTextured(); }

  Color colorOnFace(const FacePoint& point) const;

 private:
  void findRanges();
  void takeTexture(const InputFile& file, Assets& assets);
  void takeProperties(const std::vector<std::pair<std::string, Location>>& names);
  void takeOwnColors(Assets& assets);
  void takeUvs(const Location& request, const Assets& assets);

  std::shared_ptr<const Model> model_;
  TextureData textured_;
  CornerData corners_;
  std::vector<Vec2> ranges_;
  Palette palette_;
  bool isColor_ = false;
};

}  // namespace cevian
