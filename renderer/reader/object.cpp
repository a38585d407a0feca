#include "renderer/engine/scene/object.h"

namespace cevian {

void checkObjectKeys(const YamlNode& node) {
  std::vector<std::string> keys = {
      "mesh",     "shape", "curves",       "transform", "shading", "normals", "crease_angle",
      "material", "cut",   "cap_material", "method",    "beta",    "medium",  "iso_surface"};
  if (node.find("curves") != nullptr) {
    keys.insert(keys.end(),
                {"regions", "surface", "height", "resolution", "tolerance", "colormap", "range"});
  } else {
    keys.insert(keys.end(), {"cage", "pose"});
    keys = withMeshKeys(std::move(keys));
  }
  node.allowKeys(keys);
  node.findOneOf({"mesh", "shape", "curves"});
}

Object readObject(const YamlNode& node, const MaterialTarget& skin, ShapeLibrary& shapes,
                  FieldLibrary& fields, Assets& assets) {
  Object object;
  if (const YamlNode* transform = node.find("transform"))
    object.transform = readTransform(*transform);
  object.shape = shapes.read(node, skin.model, fields, assets);

  const YamlNode& material = node.mapOrEmpty("material");
  object.skin = readMaterial(material, skin, fields, assets);
  const YamlNode* capMaterial = node.find("cap_material");
  if (object.shape->cut || capMaterial != nullptr) {
    object.cap = readMaterial(capMaterial != nullptr ? *capMaterial : material, {skin.model, true},
                              fields, assets);
  }
  return object;
}

}  // namespace cevian
