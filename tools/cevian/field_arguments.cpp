#include "tools/cevian/field_arguments.h"

#include <fmt/format.h>

#include "interp/applications/sampling/slice.h"
#include "renderer/io/words.h"
#include "renderer/reader/scene.h"

namespace cevian {
namespace {

YamlNode layerOf(std::string_view text) {
  const size_t colon = text.find(':');
  if (colon == text.npos) asNode(text).failExpecting("DEPTH:STOP, such as 60%:#ff0000,");
  const std::string_view word = trim(text.substr(colon + 1));
  YamlNode stop = asNode(word);
  if (word != "surface" && !parseNumber(word) && !parseHexColor(word)) {
    if (extensionOf(word).empty())
      stop.failExpecting("surface, #rrggbb, a number for a grey or a swatch's file");
    stop.key = "swatch";
    stop = {.kind = YamlNode::Kind::kMap, .children = {stop}};
  }
  YamlNode layer = {.kind = YamlNode::Kind::kMap,
                    .children = {asNode(trim(text.substr(0, colon))), stop}};
  layer.children[0].key = "depth";
  layer.children[1].key = "color";
  return layer;
}

/// A flag's value as a scene would have it. A placeholder with a comma stands for a list.
YamlNode valueOf(const FieldKey& key, const std::string& word) {
  if (word.empty()) throw InputError("the value is empty");
  if (key.placeholder.find(',') == std::string::npos) return asNode(word);
  YamlNode list = {.kind = YamlNode::Kind::kList};
  for (const std::string_view item : split(word, ','))
    list.children.push_back(key.name == "layers" ? layerOf(item) : asNode(item));
  return list;
}

}  // namespace

Argument FieldArguments::flagFor(const std::string& key) {
  const FieldKey& own = fieldKey(key);
  std::string name = "--" + key;
  std::ranges::replace(name, '_', '-');
  return {name, own.placeholder, own.help, [this, &own](const std::string& word) {
            YamlNode& value = given.children.emplace_back(valueOf(own, word));
            own.read(value, *this);
            value.key = own.name;
          }};
}

Command::Usage FieldArguments::addedTo(Command::Usage usage, const Keys& keys, bool readsScenes) {
  if (!readsScenes && std::ranges::count(keys, "layers") > 0) {
    usage.arguments.push_back({"--field", "NAME", "With a scene in place of the mesh, its field",
                               [this](const std::string& word) { sceneField = word; }});
  }
  for (const std::string& key : keys) usage.arguments.push_back(flagFor(key));
  return usage;
}

void FieldArguments::requireOneSource() const {
  if (int{values.has_value()} + int{texture.has_value()} + int{!properties.empty()} > 1)
    throw InputError("give only one of --values, --texture and --property");
  checkInsideKeys({&given}, "--{}");
}

void FieldArguments::refuseDataFlags() const {
  for (const std::string& key : kDataKeys) {
    std::string flag = key;
    std::ranges::replace(flag, '_', '-');
    if (given.find(key) != nullptr)
      throw InputError(
          fmt::format("--{} is for a model; in a scene, a field has the key '{}'", flag, key));
  }
}

std::shared_ptr<const SurfaceData> FieldArguments::surfaceData(const std::string& mesh,
                                                               const Warn& warn) {
  if (const std::string ending = extensionOf(mesh); ending == ".yaml" || ending == ".yml") {
    refuseDataFlags();
    const auto [data, request] = readSceneField({mesh}, sceneField, {{}, given, stretches}, warn);
    static_cast<FieldRequest&>(*this) = request;
    return data;
  }
  if (sceneField) throw InputError("--field needs a scene file in place of the mesh");
  requireOneSource();
  FieldRequest request = *this;
  for (auto& [name, mention] : request.properties) mention = {mesh};
  if (byUv) request.byUv = {"--interpolate"};
  Assets assets(warn);
  return std::make_shared<SurfaceData>(assets.model({mesh}, request), request, assets);
}

std::shared_ptr<const SurfaceData> FieldArguments::shownData(const std::string& mesh, Color plain,
                                                             const Warn& warn) {
  plainColor = plain;
  stretches = true;
  return surfaceData(mesh, warn);
}

CurvesFields FieldArguments::curvesFields(const std::string& curves, const Purpose& purpose,
                                          const Console& console) const {
  CurvesFile file = readCurves(InputFile{curves}, purpose.warn, regions);
  if (!file.note().empty()) console.note(file.note());
  if (values) file.takeValues(*values);
  return {file, optionsFor(CurvesField::useOf(file), purpose), maxVertices, inflate};
}

Argument PictureArguments::sizeArgument() {
  return integer("--size", "Pixels along the longer side (default: 512)", 1, kLongestImageSide,
                 size_);
}

Argument PictureArguments::boundsArgument() {
  return numbers("--bounds", "X0,Y0,X1,Y1",
                 "The picture's left, bottom, right and top (default: the whole domain)", bounds_);
}

PixelGrid PictureArguments::gridFor(const Box2& domain) const {
  const int size = size_.value_or(kDefaultSliceSize);
  PixelGrid grid = PixelGrid::around(domain, size);
  if (!bounds_.empty()) {
    const Box2 box = {{bounds_[0], bounds_[1]}, {bounds_[2], bounds_[3]}, false};
    if (!(box.size().x > 0 && box.size().y > 0 && std::isfinite(box.diagonal()))) {
      throw InputError("--bounds: X1 must be above X0, and Y1 above Y0");
    }
    grid = PixelGrid::over(box, size);
  }
  requireImageSize(grid.width, grid.height, {"--size"});
  return grid;
}

}  // namespace cevian
