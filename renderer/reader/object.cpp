#include "renderer/assets/caged_mesh.h"
#include "renderer/assets/fields/curves_field.h"
#include "renderer/reader/readers.h"

namespace cevian {

namespace {

MaterialTarget readCurvesSurface(const YamlNode& node, FieldLibrary& fields) {
  enum class Surface { kFlat, kHeight, kBlend };
  const bool isInflated = node.find("inflate") != nullptr;
  const Surface surface = node.choiceOr(
      "surface", isInflated ? Surface::kHeight : Surface::kFlat,
      {{"flat", Surface::kFlat}, {"height", Surface::kHeight}, {"blend", Surface::kBlend}});
  for (const char* key : {"height", "inflate"}) {
    if (const YamlNode* value = node.find(key); value != nullptr && surface != Surface::kHeight)
      value->fail(inQuotes(key) + " needs 'surface: height'");
  }
  const int resolution = node.integerOr("resolution", kDefaultResolution, 2, kHighestResolution);
  const CurvesFile file = fields.readCurves(node);
  if (surface == Surface::kFlat && file.channels() == 0) {
    return {std::make_shared<Model>(flatMesh(file.makeDomain()))};
  }

  const CurvesFields own = fields.addCurvesFields(file, node);
  if (surface == Surface::kBlend)
    return {std::make_shared<Model>(blendMesh(*own.data, resolution))};
  const auto model = std::make_shared<Model>(
      surface == Surface::kFlat ? flatMesh(own.data->domain())
                                : heightMesh(*own.heights, node.numberOr("height", 1), resolution));
  const Palette palette = readFieldKeys({&node}, kPaletteKeys).palette;
  if (file.channels() == 0 && !palette.isChosen()) return {model};
  return {model, false, std::make_shared<Decal>(own, palette, Decal::Placement{})};
}

}  // namespace

MaterialTarget readSurface(const YamlNode& node, FieldLibrary& fields, Assets& assets) {
  if (node.find("curves") != nullptr) return readCurvesSurface(node, fields);
  const std::shared_ptr<const Model> model = fields.modelOfObject(node);
  if (node.find("cage") == nullptr && node.find("pose") == nullptr) return {model};
  const YamlNode &cage = node.require("cage"), &pose = node.require("pose");
  const Keys keys = kMethodKeys + Keys{"shells", "nested", "weld"};
  if (cage.isMap()) cage.allowKeys(Keys{"mesh", "shape", "weights"} + keys);
  const FieldRequest request = readFieldKeys({&cage}, keys);
  CagedMesh caged(model,
                  cage.isMap() ? readModel(cage, request, kForWeights, assets)
                               : assets.model(cage.file(), {}, kForWeights),
                  request, assets.warner());
  if (const YamlNode* weights = cage.isMap() ? cage.find("weights") : nullptr)
    caged.load(weights->file());
  return {std::make_shared<Model>(caged.posed(assets.model(pose.file())->mesh()), model)};
}

void checkObjectKeys(const YamlNode& node) {
  node.allowKeys(
      Keys{"mesh", "shape", "curves", "transform", "shading", "normals", "crease_angle", "material",
           "cut", "cap_material", "method", "beta", "time_limit", "medium", "iso_surface"} +
      (node.find("curves") != nullptr
           ? Keys{"surface", "height", "resolution", "tolerance"} + kCurvesKeys + kPaletteKeys
           : Keys{"cage", "pose"} + kMeshKeys));
  node.findOneOf({"mesh", "shape", "curves"});
}

Object readObject(const YamlNode& node, const MaterialTarget& skin, ShapeLibrary& shapes,
                  FieldLibrary& fields, Assets& assets) {
  Object object;
  object.transform = readTransform(node.mapOrEmpty("transform"));
  object.shape = shapes.read(node, skin.model, fields, assets);

  const YamlNode& material = node.mapOrEmpty("material");
  object.skin = readMaterial(material, skin, fields, assets);
  if (object.skin.bsdf == &metalRoughBsdf()) {
    object.skin.file = shapes.finishOf(*object.shape, assets);
    if (object.skin.file->isMatte()) object.skin.bsdf = &diffuseBsdf();
  }
  const YamlNode* capMaterial = node.find("cap_material");
  if (object.shape->cut || capMaterial != nullptr) {
    object.cap = readMaterial(capMaterial != nullptr ? *capMaterial : material, {skin.model, true},
                              fields, assets);
  }
  return object;
}

}  // namespace cevian
