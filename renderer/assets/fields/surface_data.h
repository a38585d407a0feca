#pragma once

#include "interp/math/table.h"
#include "interp/methods/summation/texture/texture_field.h"
#include "renderer/assets/assets.h"
#include "renderer/assets/fields/palette.h"
#include "renderer/io/yaml_node.h"

namespace cevian {

class SurfaceData;

/// The inside of a mesh without any colours, which sets it off from the grey skin. It is #d9734a.
inline const Color kPlainInside = srgbToLinear(Color{0xd9, 0x73, 0x4a} / 255);

/// A LayerStop as users give it: a colour, another field, or else the surface's own.
struct ColorStop {
  double depth;
  bool isShare = false;
  std::optional<Color> color = {};
  std::shared_ptr<const SurfaceData> field = nullptr;
  MethodOptions fieldOptions = {};
};

/// Reads a depth such as "0.3" or "60%", which may not lie above those of the `earlier` stops.
ColorStop readDepth(const YamlNode& node, std::span<const ColorStop> earlier);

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
  std::vector<ColorStop> layers = {};
  /// The colour of a mesh without any data. Without this, that is a fault. With layers it is grey.
  std::optional<Color> plainColor = {};
  /// Whether numbers that are shown as red, green and blue are stretched to fit, unless the palette
  /// has a range.
  bool stretches = false;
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
  /// What the surface carries. A texture counts as spanning 0 to 1.
  const std::vector<Vec2>& surfaceRanges() const { return ranges_; }
  const Palette& surfacePalette() const { return palette_; }
  const std::vector<ColorStop>& layers() const { return layers_; }

  // What the field inside gives. That is the same, but with layers it is colours.
  size_t channels() const { return layers_.empty() ? ranges_.size() : 3; }
  Vec2 range(size_t channel = 0) const { return layers_.empty() ? ranges_[channel] : Vec2{0, 1}; }
  const Palette& palette() const {
    static const Palette kAsTheyAre;
    return layers_.empty() ? palette_ : kAsTheyAre;
  }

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
  void takeOwnColors(Assets& assets, std::optional<Color> plainColor);
  void takeUvs(const Location& request, const Assets& assets);

  std::shared_ptr<const Model> model_;
  TextureData textured_;
  CornerData corners_;
  std::vector<Vec2> ranges_;
  Palette palette_;
  std::vector<ColorStop> layers_;
  bool isColor_ = false;
};

}  // namespace cevian
