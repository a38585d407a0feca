#include "renderer/io/mesh/mesh_finish.h"
#include "renderer/reader/readers.h"

namespace cevian {
namespace {

/// One value of a material's "type" key.
struct BsdfType {
  std::string name;
  Keys keys;
  Material (*read)(const YamlNode&);
  /// This colour is used where neither the scene nor the mesh gives one.
  Color plainColor = grey(1);
};

PaintPointer readPaint(const YamlNode& node, const MaterialTarget& target, FieldLibrary& fields) {
  if (!node.isMap()) return plainPaint(node.color());
  node.allowKeys({"field", "texture", "checker", "squares", "space", "transform"});
  const YamlNode* source = node.findOneOf({"field", "texture", "checker"});
  if (source == nullptr) node.fail("the key 'field', 'texture' or 'checker' is missing here");
  if (source->key == "field") {
    node.allowKeys({"field", "space", "transform"});
    const YamlNode* space = node.find("space");
    if (space == nullptr && node.find("transform") == nullptr)
      return fields.paintFor(*source, target);
    return fields.solidPaintFor(*source,
                                {space != nullptr && space->oneOf({"object", "world"}) == "world",
                                 readTransform(node.mapOrEmpty("transform")).inverse()});
  }
  if (source->key == "checker") {
    node.allowKeys({"checker", "squares"});
    if (source->list().size() != 2) source->failExpecting("a list of two colours");
    if (!target.isCap) target.model->mesh().requireUvs(source->location);
    return checkerPaint(source->list()[0].color(), source->list()[1].color(),
                        node.numberOr("squares", 8, kPositive));
  }
  node.allowKeys({source->key});
  return fields.sharedPaint(target, source->file());
}

}  // namespace

Material readMaterial(const YamlNode& node, const MaterialTarget& target, FieldLibrary& fields,
                      Assets& assets) {
  static const Keys all = {"type", "color", "bump", "relief"};
  static const std::vector<BsdfType> types = {
      {"diffuse", all, [](const YamlNode&) { return Material{&diffuseBsdf()}; }, kDefaultColor},
      {"glossy", all + Keys{"roughness", "metallic"},
       [](const YamlNode& own) {
         return Material{&glossyBsdf(),
                         {.roughness = own.numberOr("roughness", 0.3, kFraction),
                          .metallic = own.numberOr("metallic", 0, kFraction)}};
       },
       kDefaultColor},
      {"file", all,
       [](const YamlNode&) {
         // That finish is for caps. readObject() gives a skin that of its file.
         return Material{&metalRoughBsdf(), {.roughness = kPlainRoughness}};
       },
       kDefaultColor},
      {"mirror", all, [](const YamlNode&) { return Material{&mirrorBsdf()}; }},
      {"glass", all + Keys{"ior"},
       [](const YamlNode& own) {
         return Material{&glassBsdf(), {.index = own.numberOr("ior", 1.5, {0.1, 10})}};
       }},
      {"emissive", all + Keys{"intensity"}, [](const YamlNode& own) {
         return Material{.glow = own.numberOr("intensity", 1, kNotNegative)};
       }}};
  const BsdfType& type = node.typeFrom(types);
  node.allowKeys(type.keys);
  Material material = type.read(node);
  if (node.find("color") == nullptr) assets.warnOfColors(target.model->mesh());
  if (const YamlNode* color = node.find("color")) {
    material.paint = readPaint(*color, target, fields);
  } else if (target.ownPaint) {
    material.paint = target.ownPaint;
  } else if (target.model->mesh().hasColors()) {
    material.paint = fields.sharedPaint(target, std::nullopt);
  } else {
    material.paint = plainPaint(type.plainColor);
  }
  if (const YamlNode* bump = node.find("bump")) {
    bump->allowKeys({"field", "height"});
    material.bump = fields.decalFor(bump->require("field"), target);
    material.bumpHeight = bump->numberOr("height", 1);
  }
  const double relief = node.numberOr("relief", 0, kNotNegative);
  if (target.isCap) material.relief = relief * target.model->bounds().diagonal();
  return material;
}

}  // namespace cevian
