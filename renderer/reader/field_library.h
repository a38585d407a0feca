#pragma once

#include <map>
#include <optional>
#include <string>

#include "renderer/engine/scene/paint.h"
#include "renderer/reader/field_keys.h"

namespace cevian {

/// The mesh that a map names by "mesh" or "shape".
std::shared_ptr<const Model> readModel(const YamlNode& node, const FieldRequest& request, Use use,
                                       Assets& assets);

/// The surface that a material is for: a model's faces, or the caps of its cut.
struct MaterialTarget {
  std::shared_ptr<const Model> model;
  bool isCap = false;
  /// If this is not null, it takes the place of the mesh's own colours.
  PaintPointer ownPaint = nullptr;
};

/// A scene's fields. The data of each are checked at once, but its evaluator is built only when a
/// surface needs it, so that an open mesh can carry data on its faces.
class FieldLibrary {
 public:
  /// A field that is carried by a mesh.
  struct SolidField {
    MethodOptions cachedOptions() const {
      MethodOptions result = options;
      result.cacheMegabytes = cacheMegabytes;
      return result;
    }

    std::shared_ptr<const SurfaceData> data;
    MethodOptions options;
    const YamlNode* node = nullptr;
    double cacheMegabytes = 0;
    /// Once a surface needs them. A batch of points in one plane is quicker without a cache.
    std::shared_ptr<const InteriorField> forCaps = nullptr, forCarving = nullptr;
  };

  /// `fields` may be null. The overrides are from the command line. It refers to both, and to the
  /// assets.
  FieldLibrary(const YamlNode* fields, const YamlNode& overrides, bool stretchesData,
               double expectedPoints, Assets& assets);

  /// One of a scene's fields with its keys, for a job that needs nothing else of the scene.
  std::pair<std::shared_ptr<const SurfaceData>, FieldRequest> readAlone(const YamlNode& fields,
                                                                        const YamlNode& name);

  /// An object's "mesh" or "shape". Where the object is silent on how to read it, a field on the
  /// same mesh that colours it decides, so that caps and their colours agree on what is inside.
  std::shared_ptr<const Model> modelOfObject(const YamlNode& object) const;

  /// Any field, on a model's faces or caps. It follows a pose of its own mesh.
  PaintPointer paintFor(const YamlNode& name, const MaterialTarget& target);
  /// A field that is not a decal, as a solid texture, for any surface.
  PaintPointer solidPaintFor(const YamlNode& name, const SolidPlacement& placement);
  /// Fails at `name` for a decal.
  const SolidField& solidField(const YamlNode& name) const;
  /// Fails at `name` for any other field, or for faces without uv.
  std::shared_ptr<const Decal> decalFor(const YamlNode& name, const MaterialTarget& target) const;
  /// A texture, or else the model's own colours. Each is made only once.
  PaintPointer sharedPaint(const MaterialTarget& target, const std::optional<InputFile>& texture);

  /// From the map's kMethodKeys, unless they are overridden.
  MethodOptions readOptions(const YamlNode& node, Use use) const {
    return readFieldKeys({&node, &overrides_}, kMethodKeys).optionsFor(use, purpose_);
  }
  /// The map's "curves", with any override of its "regions".
  CurvesFile readCurves(const YamlNode& node) const {
    return readCurvesIn(node, assets_.warner(), readFieldKeys({&overrides_}, {"regions"}).regions);
  }
  /// Makes the fields between the curves, with the map's readOptions() and kCurvesKeys.
  CurvesFields addCurvesFields(const CurvesFile& file, const YamlNode& node);
  const std::vector<std::shared_ptr<CurvesField>>& curvesFields() const { return curvesFields_; }

 private:
  bool isDecal(const YamlNode& name) const;
  /// Reads one of `all` the fields, unless it has been. While it is being read, it has no data.
  const SolidField& entryFor(const YamlNode& node, const YamlNode& all);
  /// `stops` were read from the map's "layers".
  void takeLayerFields(const YamlNode& node, const YamlNode& all, std::span<ColorStop> stops);
  std::shared_ptr<const Decal> readDecal(const YamlNode& node);

  Assets& assets_;
  const YamlNode& overrides_;
  bool stretchesData_;
  Purpose purpose_;
  std::map<std::string, SolidField> entries_;
  std::map<std::string, std::shared_ptr<const Decal>> decals_;
  std::vector<std::shared_ptr<CurvesField>> curvesFields_;
  std::map<std::tuple<std::shared_ptr<const Model>, bool, std::filesystem::path>, PaintPointer>
      paints_;
};

}  // namespace cevian
