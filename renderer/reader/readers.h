// The readers of a scene's parts.
#pragma once

#include "renderer/engine/lights/light.h"
#include "renderer/engine/scene/camera.h"
#include "renderer/reader/field_library.h"
#include "renderer/reader/subject.h"

namespace cevian {

/// Scales, then rotates, then translates; or applies a matrix.
Transform readTransform(const YamlNode& node);
std::vector<Wedge> readWedges(const YamlNode& node);
std::unique_ptr<Light> readLight(const YamlNode& node, Assets& assets);
/// What the map leaves out is chosen to frame the subject, from the side `toViewer`. `aspect` is
/// width over height.
Camera readCamera(const YamlNode& node, const Subject& subject, Vec3 toViewer, double aspect);

/// The surface that a material is for: a model's faces, or the caps of its cut.
struct MaterialTarget {
  std::shared_ptr<const Model> model;
  bool isCap;
  /// If this is not null, it takes the place of the mesh's own colours.
  PaintPointer ownPaint = nullptr;
};

Material readMaterial(const YamlNode& node, const MaterialTarget& target, FieldLibrary& fields,
                      Assets& assets);

/// Reads the shapes of a scene's objects, each only once.
class ShapeLibrary {
 public:
  std::shared_ptr<const Shape> read(const YamlNode& object, std::shared_ptr<const Model> model,
                                    const FieldLibrary& fields, Assets& assets);

 private:
  struct Entry {
    std::shared_ptr<const Shape> shape;
    MethodOptions options;
    std::vector<Wedge> wedges;
  };
  std::multimap<const Model*, Entry> entries_;
};

void checkObjectKeys(const YamlNode& node);
/// The faces of an object: its "mesh" or "shape" in its pose, or the surface that its "curves"
/// span.
MaterialTarget readSurface(const YamlNode& node, FieldLibrary& fields, Assets& assets);
/// Reads the rest of an object, whose faces are `skin`.
Object readObject(const YamlNode& node, const MaterialTarget& skin, ShapeLibrary& shapes,
                  FieldLibrary& fields, Assets& assets);

}  // namespace cevian
