#include "renderer/reader/field_library.h"

#include "interp/methods/family.h"

namespace cevian {
namespace {

/// This holds every cell of a scan with noisy data, about twice over.
constexpr double kDefaultCacheMegabytes = 256;

}  // namespace

std::shared_ptr<const Model> readModel(const YamlNode& node, const FieldRequest& request, Use use,
                                       Assets& assets) {
  const YamlNode* source = node.findOneOf({"mesh", "shape"});
  if (source == nullptr) node.fail("the key 'mesh' or 'shape' is missing here");
  if (source->key == "mesh") return assets.model(source->file(), request, use);
  return assets.shape(source->oneOf(shapeNames()), request, use);
}

FieldLibrary::FieldLibrary(const YamlNode* fields, const YamlNode& overrides, bool stretchesData,
                           double expectedPoints, Assets& assets)
    : assets_(assets),
      overrides_(overrides),
      stretchesData_(stretchesData),
      purpose_{Purpose::kImage, expectedPoints, assets.warner()} {
  if (fields == nullptr) return;
  for (const YamlNode& node : fields->entries()) {
    if (node.find("curves") != nullptr) {
      decals_.emplace(node.key, readDecal(node));
    } else {
      entryFor(node, *fields);
    }
  }
}

void FieldLibrary::takeLayerFields(const YamlNode& node, const YamlNode& all,
                                   std::span<ColorStop> stops) {
  std::vector<std::string> names;
  for (const YamlNode& field : all.entries()) names.push_back(field.key);
  for (size_t i = 0; i < stops.size(); ++i) {
    const YamlNode& color = node.require("layers").list()[i].require("color");
    const YamlNode* name = color.isMap() ? color.find("field") : nullptr;
    if (name == nullptr) continue;
    const YamlNode& other = all.entries()[name->indexIn(names)];
    if (other.find("curves") != nullptr) name->fail("a layer needs a field with 'mesh' or 'shape'");
    const SolidField& field = entryFor(other, all);
    if (!field.data) name->fail("the field " + inQuotes(other.key) + " would be a layer of itself");
    stops[i].field = field.data;
    stops[i].fieldOptions = field.options;
  }
}

std::pair<std::shared_ptr<const SurfaceData>, FieldRequest> FieldLibrary::readAlone(
    const YamlNode& fields, const YamlNode& name) {
  std::vector<std::string> names;
  for (const YamlNode& field : fields.entries()) names.push_back(field.key);
  if (std::ranges::count(names, name.scalar) == 0)
    name.fail(unknownName("field", name.scalar, names));
  const YamlNode& node = fields.require(name.scalar);
  if (node.find("curves") != nullptr)
    node.fail(inQuotes(name.scalar) + " has to be a field with 'mesh' or 'shape'");
  return {entryFor(node, fields).data,
          readFieldKeys({&node, &overrides_}, kDataKeys + kPaletteKeys + kMeshKeys + kMethodKeys)};
}

std::shared_ptr<const Model> FieldLibrary::modelOfObject(const YamlNode& object) const {
  const auto modelUnder = [&](const YamlNode* field) {
    return readModel(object, readFieldKeys({field, &object, &overrides_}, kMeshKeys), kForFields,
                     assets_);
  };
  std::shared_ptr<const Model> model = modelUnder(&object);
  for (const char* material : {"cap_material", "material"}) {
    const YamlNode* color = object.mapOrEmpty(material).find("color");
    const YamlNode* name = color != nullptr && color->isMap() ? color->find("field") : nullptr;
    if (name == nullptr || isDecal(*name)) continue;
    const SolidField& field = solidField(*name);
    if (field.data->model().hasShapeOf(*model)) return modelUnder(field.node);
  }
  return model;
}

const FieldLibrary::SolidField& FieldLibrary::entryFor(const YamlNode& node, const YamlNode& all) {
  const auto [entry, isNew] = entries_.try_emplace(node.key);
  if (!isNew) return entry->second;
  const Keys keys = kDataKeys + kPaletteKeys + kMeshKeys + kMethodKeys + Keys{"parts"};
  node.allowKeys(Keys{"mesh", "shape", "curves", "vertex", "cache_megabytes"} + keys);
  node.findOneOf({"values", "texture", "vertex", "property"});
  checkInsideKeys({&node}, "'{}'");
  FieldRequest source = readFieldKeys({&node, &overrides_}, keys);
  source.stretches = stretchesData_;
  takeLayerFields(node, all, source.layers);
  for (PartRequest& part : source.parts)
    takeLayerFields(node.require("parts").require(part.name), all, part.layers);
  const std::shared_ptr<const Model> model = readModel(node, source, kForFields, assets_);
  if (const YamlNode* vertex = node.find("vertex")) {
    source.vertex = vertex->integer(1, int(model->mesh().positions.size())) - 1;
  }
  entry->second = {std::make_shared<SurfaceData>(model, source, assets_),
                   readOptions(node, kForFields), &node,
                   node.numberOr("cache_megabytes", kDefaultCacheMegabytes, {1, 1e9})};
  return entry->second;
}

std::shared_ptr<const Decal> FieldLibrary::readDecal(const YamlNode& node) {
  node.allowKeys(Keys{"curves", "bounds", "outside"} + kCurvesKeys + kMethodKeys + kPaletteKeys);
  const CurvesFields fields = addCurvesFields(readCurves(node), node);
  Decal::Placement placement;
  if (const YamlNode* outside = node.find("outside")) placement.outside = outside->color();
  if (const YamlNode* bounds = node.find("bounds"); bounds != nullptr && bounds->isList()) {
    const std::vector<double> n = bounds->numbers(4);
    placement.bounds = {{n[0], n[1]}, {n[2], n[3]}, false};
  } else if (bounds != nullptr) {
    if (bounds->scalar != "fit") bounds->failExpecting("[x0, y0, x1, y1] or 'fit'");
    placement.bounds = fields.data->domain().cover().bounds();
  }
  return std::make_shared<Decal>(fields, readFieldKeys({&node}, kPaletteKeys).palette, placement);
}

CurvesFields FieldLibrary::addCurvesFields(const CurvesFile& file, const YamlNode& node) {
  const FieldRequest request = readFieldKeys({&node}, kCurvesKeys);
  CurvesFields fields(file, readOptions(node, CurvesField::useOf(file)), request.maxVertices,
                      request.inflate);
  curvesFields_.push_back(fields.data);
  if (fields.heights != fields.data) curvesFields_.push_back(fields.heights);
  return fields;
}

bool FieldLibrary::isDecal(const YamlNode& name) const {
  std::vector<std::string> names;
  for (const auto& [key, entry] : entries_) names.push_back(key);
  for (const auto& [key, decal] : decals_) names.push_back(key);
  return name.indexIn(names) >= entries_.size();
}

const FieldLibrary::SolidField& FieldLibrary::solidField(const YamlNode& name) const {
  if (isDecal(name)) name.fail(inQuotes(name.scalar) + " has to be a field with 'mesh' or 'shape'");
  return entries_.at(name.text());
}

std::shared_ptr<const Decal> FieldLibrary::decalFor(const YamlNode& name,
                                                    const MaterialTarget& target) const {
  if (!isDecal(name)) name.fail(inQuotes(name.scalar) + " has to be a field with 'curves'");
  if (!target.isCap) target.model->mesh().requireUvs(name.location);
  return decals_.at(name.text());
}

PaintPointer FieldLibrary::paintFor(const YamlNode& name, const MaterialTarget& target) {
  if (isDecal(name)) return decalFor(name, target);
  const std::shared_ptr<const Model>& model = target.model;
  const SolidField& field = solidField(name);
  const Model& carrier = field.data->model();
  const bool isOwnMesh = carrier.hasShapeOf(model->atRest() != nullptr ? *model->atRest() : *model);
  if (isOwnMesh && !target.isCap) return surfacePaint(field.data);
  if (!isOwnMesh) return solidPaintFor(name, {});
  if (model->atRest() == nullptr && carrier.solidOptions() == model->solidOptions()) {
    std::shared_ptr<const InteriorField>& inside = entries_.at(name.text()).forCaps;
    if (!inside) inside = std::make_shared<InteriorField>(field.data, field.options);
    return fieldPaint(inside);
  }
  return fieldPaint(std::make_shared<InteriorField>(
      std::make_shared<SurfaceData>(field.data->onPose(model)), field.options));
}

PaintPointer FieldLibrary::solidPaintFor(const YamlNode& name, const SolidPlacement& placement) {
  const SolidField& field = solidField(name);
  std::shared_ptr<const InteriorField>& inside = entries_.at(name.text()).forCarving;
  // The other methods would fill many cells for nothing, as they gain nothing near the surface.
  if (!inside)
    inside = std::make_shared<InteriorField>(
        field.data, findFamily(field.options.method).reach == Family::Reach::kEverywhere
                        ? field.cachedOptions()
                        : field.options);
  return fieldPaint(inside, placement);
}

PaintPointer FieldLibrary::sharedPaint(const MaterialTarget& target,
                                       const std::optional<InputFile>& texture) {
  PaintPointer& paint = paints_[{target.model, target.isCap, texture ? texture->path : ""}];
  if (paint) return paint;
  if (!texture && !target.isCap) return paint = meshPaint(target.model, assets_);
  FieldRequest request;
  request.texture = texture;
  const auto data = std::make_shared<SurfaceData>(target.model, request, assets_);
  if (!target.isCap) return paint = surfacePaint(data);
  const MethodOptions options = readOptions(overrides_, kForFields);
  return paint = fieldPaint(std::make_shared<InteriorField>(data, options));
}

}  // namespace cevian
