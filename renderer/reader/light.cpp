#include "renderer/reader/readers.h"

namespace cevian {
namespace {

/// One value of a light's "type" key.
struct LightType {
  std::string name;
  std::vector<std::string> keys;
  /// `strength` is the colour times the intensity.
  std::unique_ptr<Light> (*read)(const YamlNode&, Color strength, Assets&);
};

std::unique_ptr<Light> readAreaLight(const YamlNode& node, Color strength, Assets& /*assets*/) {
  const Vec3 center = node.require("position").vec3();
  const YamlNode* aim = node.findOneOf({"look_at", "direction"});
  const Vec3 normal = aim == nullptr            ? normalized(-center, {0, -1, 0})
                      : aim->key == "direction" ? aim->direction()
                                                : normalized(aim->vec3() - center);
  if (normal == Vec3{}) node.fail("the light cannot look at its own position");
  Vec2 size = {1, 1};
  if (const YamlNode* given = node.find("size")) {
    size = given->isList() ? given->vec2() : Vec2{1, 1} * given->number();
    if (!(size.x > 0 && size.y > 0)) given->fail("the light's sides must be above 0");
  }
  return makeAreaLight(center, normal, size, strength);
}

std::unique_ptr<Light> readEnvironment(const YamlNode& node, Color strength, Assets& assets) {
  node.findOneOf({"texture", "sky"});
  node.findOneOf({"texture", "ground"});
  const double turns = node.numberOr("rotate", 0) / 360;
  if (const YamlNode* texture = node.find("texture")) {
    return makePanoramaLight(assets.texture(texture->file()), strength, -turns);
  }
  return makeGradientLight(node.colorOr("ground", grey(1)) * strength,
                           node.colorOr("sky", grey(1)) * strength);
}

}  // namespace

std::unique_ptr<Light> readLight(const YamlNode& node, Assets& assets) {
  static const std::vector<std::string> all = {"type", "color", "intensity"};
  static const std::vector<LightType> types = {
      {"directional", all + Keys{"direction", "angle"},
       [](const YamlNode& own, Color strength, Assets&) {
         return makeDirectionalLight(-own.require("direction").direction(), strength,
                                     own.numberOr("angle", 0, {0, 180}));
       }},
      {"point", all + Keys{"position"},
       [](const YamlNode& own, Color strength, Assets&) {
         return makePointLight(own.require("position").vec3(), strength);
       }},
      {"area", all + Keys{"position", "look_at", "direction", "size"}, readAreaLight},
      {"environment", all + Keys{"sky", "ground", "texture", "rotate"}, readEnvironment},
      {"ambient", all,
       [](const YamlNode&, Color strength, Assets&) { return makeAmbientLight(strength); }}};
  const LightType& type = node.typeFrom(types);
  node.allowKeys(type.keys);
  return type.read(
      node, node.colorOr("color", grey(1)) * node.numberOr("intensity", 1, kNotNegative), assets);
}

}  // namespace cevian
