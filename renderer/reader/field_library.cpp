#include "renderer/reader/field_library.h"

#include "renderer/assets/shapes.h"

namespace cevian {
namespace {

/// This holds every cell of a scan with noisy data, about twice over.
constexpr double kDefaultCacheMegabytes = 256;

Colormap readColormap(const YamlNode& node) {
  if (!node.isList()) return Colormap::named(node.oneOf(Colormap::names()));
  if (node.list().size() < 2) node.failExpecting("a name, or a list of at least two colours,");
  std::vector<Color> stops;
  for (const YamlNode& stop : node.list()) stops.push_back(stop.color());
  return Colormap(stops);
}

}  // namespace

Palette readPalette(const YamlNode& node) {
  Palette palette;
  if (const YamlNode* colormap = node.find("colormap")) palette.colormap = readColormap(*colormap);
  if (const YamlNode* range = node.find("range")) {
    palette.range = range->vec2();
    if (palette.range->x == palette.range->y) range->fail("the ends of the range must differ");
  }
  return palette;
}

MethodChoice readMethodChoice(const YamlNode& node) {
  MethodChoice own;
  if (const YamlNode* method = node.find("method")) own.method = method->oneOf(methodNames());
  if (const YamlNode* tolerance = node.find("tolerance"))
    own.tolerance = tolerance->number(kFraction);
  if (const YamlNode* beta = node.find("beta")) own.beta = beta->number({0, 1e300});
  return own;
}

std::vector<std::string> withMeshKeys(std::vector<std::string> keys) {
  keys.insert(keys.end(), {"shells", "nested", "weld", "vertex_colors"});
  return keys;
}

MeshChoice readMeshChoice(const YamlNode& node) {
  MeshChoice own;
  if (const YamlNode* word = node.find("shells")) own.shells = word->choice(kShellsNames);
  if (const YamlNode* word = node.find("nested")) own.nested = word->choice(kNestedNames);
  if (const YamlNode* width = node.find("weld")) own.weld = width->number({0, kWidestWeld});
  if (const YamlNode* word = node.find("vertex_colors"))
    own.vertexColors = word->choice(kVertexColorsNames);
  return own;
}

std::shared_ptr<const Model> readModel(const YamlNode& node, const MeshChoice& choice,
                                       Assets& assets) {
  const YamlNode* source = node.findOneOf({"mesh", "shape"});
  if (source == nullptr) node.fail("the key 'mesh' or 'shape' is missing here");
  if (source->key == "mesh") return assets.model(source->file(), choice);
  return assets.shape(source->oneOf(shapeNames()), choice);
}

FieldLibrary::FieldLibrary(const YamlNode* fields, MethodChoice overrides,
                           const MeshChoice& meshOverrides, bool stretchesData,
                           double expectedPoints, Assets& assets)
    : overrides_(std::move(overrides)),
      meshOverrides_(meshOverrides),
      stretchesData_(stretchesData),
      purpose_{Purpose::kImage, expectedPoints, assets.warner()} {
  if (fields == nullptr) return;
  for (const YamlNode& node : fields->entries()) {
    if (node.find("curves") != nullptr) {
      decals_.emplace(node.key, readDecal(node, assets));
    } else {
      entryFor(node, *fields, assets);
    }
  }
}

const FieldLibrary::SolidField& FieldLibrary::entryFor(const YamlNode& node, const YamlNode& all,
                                                       Assets& assets) {
  const auto [entry, isNew] = entries_.try_emplace(node.key);
  if (isNew) entry->second = readEntry(node, all, assets);
  return entry->second;
}

std::vector<ColorStop> FieldLibrary::readLayers(const YamlNode& node, const YamlNode& all,
                                                Assets& assets) {
  std::vector<ColorStop> stops;
  for (const YamlNode& entry : node.list()) {
    entry.allowKeys({"depth", "color"});
    ColorStop stop = readDepth(entry.require("depth"), stops);
    if (const YamlNode& color = entry.require("color"); color.isMap()) {
      color.allowKeys({"field"});
      const YamlNode& name = color.require("field");
      std::vector<std::string> names;
      for (const YamlNode& field : all.entries()) names.push_back(field.key);
      const YamlNode& other = all.entries()[name.indexIn(names)];
      if (other.find("curves") != nullptr)
        name.fail("a layer needs a field with 'mesh' or 'shape'");
      const SolidField& field = entryFor(other, all, assets);
      if (!field.data)
        name.fail("the field " + inQuotes(other.key) + " would be a layer of itself");
      stop.field = field.data;
      stop.fieldOptions = field.options;
    } else if (color.scalar != "surface") {
      stop.color = color.color();
    }
    stops.push_back(std::move(stop));
  }
  return stops;
}

std::shared_ptr<const Model> FieldLibrary::modelWith(const YamlNode& node, const MeshChoice& own,
                                                     Assets& assets) const {
  return readModel(node, meshOverrides_.over(own).forPictures(), assets);
}

std::shared_ptr<const Model> FieldLibrary::modelOfObject(const YamlNode& object,
                                                         Assets& assets) const {
  const MeshChoice own = readMeshChoice(object);
  std::shared_ptr<const Model> model = modelWith(object, own, assets);
  for (const char* material : {"cap_material", "material"}) {
    const YamlNode* color = object.mapOrEmpty(material).find("color");
    const YamlNode* name = color != nullptr && color->isMap() ? color->find("field") : nullptr;
    if (name == nullptr || isDecal(*name)) continue;
    const SolidField& field = solidField(*name);
    if (field.data->model().hasShapeOf(*model))
      return modelWith(object, own.over(field.meshChoice), assets);
  }
  return model;
}

FieldLibrary::SolidField FieldLibrary::readEntry(const YamlNode& node, const YamlNode& all,
                                                 Assets& assets) {
  node.allowKeys(withMeshKeys({"mesh", "shape", "curves", "values", "texture", "vertex", "property",
                               "interpolate", "method", "tolerance", "beta", "colormap", "range",
                               "cache_megabytes", "layers"}));
  DataSource source = {{}, {}, readPalette(node)};
  source.stretches = stretchesData_;
  node.findOneOf({"values", "texture", "vertex", "property"});
  if (const YamlNode* names = node.find("property")) {
    for (const YamlNode& name : names->isList() ? std::span(names->list()) : std::span(names, 1))
      source.properties.emplace_back(name.text(), name.location);
  }
  if (const YamlNode* file = node.find("values")) source.values = file->file();
  if (const YamlNode* file = node.find("texture")) source.texture = file->file();
  if (const YamlNode* mode = node.find("interpolate");
      mode != nullptr && mode->oneOf({"color", "uv"}) == "uv") {
    source.byUv = mode->location;
  }
  if (const YamlNode* layers = node.find("layers"))
    source.layers = readLayers(*layers, all, assets);
  const MeshChoice meshChoice = readMeshChoice(node);
  const std::shared_ptr<const Model> model = modelWith(node, meshChoice, assets);
  if (const YamlNode* vertex = node.find("vertex")) {
    source.vertex = vertex->integer(1, int(model->mesh().positions.size())) - 1;
  }
  return {std::make_shared<SurfaceData>(model, source, assets), readOptions(node), meshChoice,
          node.numberOr("cache_megabytes", kDefaultCacheMegabytes, {1, 1e9})};
}

std::shared_ptr<const Decal> FieldLibrary::readDecal(const YamlNode& node, const Assets& assets) {
  node.allowKeys({"curves", "regions", "method", "tolerance", "beta", "colormap", "range", "bounds",
                  "outside"});
  const auto field = addCurvesField(readCurvesIn(node, assets.warner(), regionsOverride()), node);
  Decal::Placement placement;
  if (const YamlNode* outside = node.find("outside")) placement.outside = outside->color();
  if (const YamlNode* bounds = node.find("bounds"); bounds != nullptr && bounds->isList()) {
    const std::vector<double> n = bounds->numbers(4);
    placement.bounds = {{n[0], n[1]}, {n[2], n[3]}, false};
  } else if (bounds != nullptr) {
    if (bounds->scalar != "fit") bounds->failExpecting("[x0, y0, x1, y1] or 'fit'");
    placement.bounds = field->domain().cover().bounds();
  }
  return std::make_shared<Decal>(field, readPalette(node), placement);
}

std::shared_ptr<CurvesField> FieldLibrary::addCurvesField(CurvesFile file, const YamlNode& node) {
  return curvesFields_.emplace_back(
      std::make_shared<CurvesField>(std::move(file), readOptions(node)));
}

MethodOptions FieldLibrary::readOptions(const YamlNode& node) const {
  return optionsFor(overrides_.over(readMethodChoice(node)), purpose_);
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

PaintPointer FieldLibrary::paintFor(const YamlNode& name, const std::shared_ptr<const Model>& model,
                                    bool isCap) {
  const SolidField& field = solidField(name);
  const Model& carrier = field.data->model();
  const bool isOwnMesh = carrier.hasShapeOf(model->atRest() != nullptr ? *model->atRest() : *model);
  if (isOwnMesh && !isCap) return surfacePaint(field.data);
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
        field.data, field.options.method == kMeanValue ? field.cachedOptions() : field.options);
  return fieldPaint(inside, placement);
}

PaintPointer FieldLibrary::sharedPaint(const std::shared_ptr<const Model>& model, bool isCap,
                                       const std::filesystem::path& texture,
                                       const std::function<PaintPointer()>& make) {
  PaintPointer& paint = paints_[{model, isCap, texture}];
  if (!paint) paint = make();
  return paint;
}

PaintPointer FieldLibrary::paintInside(std::shared_ptr<const SurfaceData> data) const {
  return fieldPaint(
      std::make_shared<InteriorField>(std::move(data), optionsFor(overrides_, purpose_)));
}

}  // namespace cevian
