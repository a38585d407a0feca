#include "renderer/reader/readers.h"

namespace cevian {
namespace {

/// One value of a material's "type" key.
struct BsdfType {
  std::string name;
  Keys keys;
  std::unique_ptr<Bsdf> (*read)(const YamlNode&);
  /// This colour is used where neither the scene nor the mesh gives one.
  Color plainColor = grey(1);
};

std::shared_ptr<const Decal> readDecal(const YamlNode& name, const MaterialTarget& target,
                                       FieldLibrary& fields) {
  if (!fields.isDecal(name)) name.fail(inQuotes(name.scalar) + " has to be a field with 'curves'");
  if (!target.isCap) target.model->mesh().requireUvs(name.location);
  return fields.decalFor(name);
}

PaintPointer readFieldPaint(const YamlNode& node, const MaterialTarget& target,
                            FieldLibrary& fields) {
  node.allowKeys({"field", "space", "transform"});
  const YamlNode& name = node.require("field");
  const YamlNode* space = node.find("space");
  if (space != nullptr || node.find("transform") != nullptr) {
    return fields.solidPaintFor(name,
                                {space != nullptr && space->oneOf({"object", "world"}) == "world",
                                 readTransform(node.mapOrEmpty("transform")).inverse()});
  }
  if (fields.isDecal(name)) return readDecal(name, target, fields);
  return fields.paintFor(name, target.model, target.isCap);
}

PaintPointer readPaint(const YamlNode& node, const MaterialTarget& target, FieldLibrary& fields,
                       Assets& assets) {
  if (!node.isMap()) return plainPaint(node.color());
  node.allowKeys({"field", "texture", "checker", "squares", "space", "transform"});
  const YamlNode* source = node.findOneOf({"field", "texture", "checker"});
  if (source == nullptr) node.fail("the key 'field', 'texture' or 'checker' is missing here");
  if (source->key == "field") return readFieldPaint(node, target, fields);
  if (source->key == "checker") {
    node.allowKeys({"checker", "squares"});
    if (source->list().size() != 2) source->failExpecting("a list of two colours");
    if (!target.isCap) target.model->mesh().requireUvs(source->location);
    return checkerPaint(source->list()[0].color(), source->list()[1].color(),
                        node.numberOr("squares", 8, kPositive));
  }
  node.allowKeys({source->key});
  return fields.sharedPaint(target.model, target.isCap, source->file().path, [&] {
    FieldRequest request;
    request.texture = source->file();
    const auto data = std::make_shared<SurfaceData>(target.model, request, assets);
    return target.isCap ? fields.paintInside(data) : surfacePaint(data);
  });
}

PaintPointer ownPaint(const MaterialTarget& target, FieldLibrary& fields, Assets& assets) {
  return fields.sharedPaint(target.model, target.isCap, {}, [&] {
    if (!target.isCap) return meshPaint(target.model, assets);
    return fields.paintInside(std::make_shared<SurfaceData>(target.model, FieldRequest{}, assets));
  });
}

}  // namespace

Material readMaterial(const YamlNode& node, const MaterialTarget& target, FieldLibrary& fields,
                      Assets& assets) {
  static const Keys all = {"type", "color", "bump"};
  static const std::vector<BsdfType> types = {
      {"diffuse", all, [](const YamlNode&) { return makeDiffuse(); }, kDefaultColor},
      {"glossy", all + Keys{"roughness", "metallic"},
       [](const YamlNode& own) {
         return makeGlossy(own.numberOr("roughness", 0.3, kFraction),
                           own.numberOr("metallic", 0, kFraction));
       },
       kDefaultColor},
      {"mirror", all, [](const YamlNode&) { return makeMirror(); }},
      {"glass", all + Keys{"ior"},
       [](const YamlNode& own) {
         return makeGlass(own.numberOr("ior", 1.5, {0.1, 10}));
       }},
      {"emissive", all + Keys{"intensity"}, [](const YamlNode& own) {
         return makeEmissive(own.numberOr("intensity", 1, kNotNegative));
       }}};
  const BsdfType& type = node.typeFrom(types);
  node.allowKeys(type.keys);
  Material material = {type.read(node), nullptr};
  if (node.find("color") == nullptr) assets.warnOfColors(target.model->mesh());
  if (const YamlNode* color = node.find("color")) {
    material.paint = readPaint(*color, target, fields, assets);
  } else if (target.ownPaint) {
    material.paint = target.ownPaint;
  } else if (target.model->mesh().hasColors()) {
    material.paint = ownPaint(target, fields, assets);
  } else {
    material.paint = plainPaint(type.plainColor);
  }
  if (const YamlNode* bump = node.find("bump")) {
    bump->allowKeys({"field", "height"});
    material.bump = readDecal(bump->require("field"), target, fields);
    material.bumpHeight = bump->numberOr("height", 1);
  }
  return material;
}

}  // namespace cevian
