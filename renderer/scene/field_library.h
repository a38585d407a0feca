#pragma once

#include <map>
#include <optional>
#include <string>

#include "renderer/files/yaml_node.h"
#include "renderer/scene/decal.h"

namespace cevian {

/// From the command line, for every field of a scene.
struct FieldOverrides {
  std::optional<std::string> method;
  std::optional<double> tolerance;
};

/// The mesh that a map names by "mesh" or "shape".
std::shared_ptr<const Model> readModel(const YamlNode& node, Assets& assets);

/// From a map's "colormap" and "range".
Palette readPalette(const YamlNode& node);

/// A scene's fields. The data of each are checked at once, but its evaluator is built only when a
/// surface needs it, so that an open mesh can carry data on its faces.
class FieldLibrary {
 public:
  /// `fields` may be null.
  FieldLibrary(const YamlNode* fields, FieldOverrides overrides, Assets& assets);

  /// For a field that is not a decal, on the faces of a model, or for a cap if `model` is null.
  PaintPointer paintFor(const YamlNode& name, const Model* model);
  /// The paint for caps, where no named field applies.
  PaintPointer paintInside(std::shared_ptr<const SurfaceData> data) const;

  bool isDecal(const YamlNode& name) const;
  std::shared_ptr<const Decal> decalFor(const YamlNode& name) const {
    return decals_.at(name.text());
  }
  /// With a map's "method" and "tolerance".
  std::shared_ptr<CurvesField> addCurvesField(CurvesFile file, const YamlNode& node,
                                              const Assets& assets);
  const std::vector<std::shared_ptr<CurvesField>>& curvesFields() const { return curvesFields_; }

 private:
  struct Entry {
    std::shared_ptr<const SurfaceData> data;
    FieldOptions options;
    PaintPointer inside = nullptr;
  };

  Entry readEntry(const YamlNode& node, Assets& assets) const;
  std::shared_ptr<const Decal> readDecal(const YamlNode& node, const Assets& assets);
  FieldOptions readOptions(const YamlNode& node) const;
  FieldOptions overridden(FieldOptions options) const;

  FieldOverrides overrides_;
  std::map<std::string, Entry> entries_;
  std::map<std::string, std::shared_ptr<const Decal>> decals_;
  std::vector<std::shared_ptr<CurvesField>> curvesFields_;
};

}  // namespace cevian
