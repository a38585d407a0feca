#include "renderer/engine/lights/light.h"

namespace cevian {

std::unique_ptr<Light> readLight(const YamlNode& node, Assets& assets) {
  static const std::vector<LightType> types = [] {
    std::vector<LightType> all = {directionalType(), pointType(), areaType(), environmentType(),
                                  ambientType()};
    for (LightType& type : all) type.keys.insert(type.keys.end(), {"type", "color", "intensity"});
    return all;
  }();
  const LightType& type = node.typeFrom(types);
  node.allowKeys(type.keys);
  return type.read(
      node, node.colorOr("color", grey(1)) * node.numberOr("intensity", 1, kNotNegative), assets);
}

}  // namespace cevian
