#include "renderer/reader/field_keys.h"

#include <fmt/ranges.h>

#include <cassert>

#include "renderer/io/curves/curves_file.h"
#include "renderer/io/words.h"

namespace cevian {
namespace {

/// Reads such as "0.3" or "60%", and tells whether that is a share. Anything else is negative.
std::pair<double, bool> readLength(const YamlNode& node) {
  const std::string_view word = node.scalar;
  const bool isShare = word.ends_with('%');
  const double number =
      parseNumber(trim(word.substr(0, word.size() - size_t(isShare)))).value_or(-1);
  return {isShare ? number / 100 : number, isShare};
}

/// Reads a depth, which may not lie above those of the `earlier` stops.
ColorStop readDepth(const YamlNode& node, std::span<const ColorStop> earlier) {
  double depth = 0;
  bool isShare = false;
  std::tie(depth, isShare) = readLength(node);
  if (!(depth >= 0 && depth <= (isShare ? 1 : 1e99)))
    node.failExpecting("a depth of 0 or more, or a percentage from 0% to 100%,");
  if (std::ranges::any_of(earlier, [&](const ColorStop& stop) {
        return stop.isShare == isShare && stop.depth > depth;
      }))
    node.fail("the layers must come in order, from the surface inwards");
  return {depth, isShare};
}

void readLayers(const YamlNode& node, FieldRequest& request) {
  request.layers.clear();
  for (const YamlNode& entry : node.list()) {
    entry.allowKeys({"depth", "color"});
    request.layers.push_back(readDepth(entry.require("depth"), request.layers));
    const YamlNode& color = entry.require("color");
    if (color.isMap()) {
      color.allowKeys({"field", "swatch"});
      if (color.findOneOf({"field", "swatch"}) == nullptr)
        color.fail("the key 'field' or 'swatch' is missing here");
      if (const YamlNode* file = color.find("swatch")) request.layers.back().swatch = file->file();
    } else if (color.scalar != "surface") {
      request.layers.back().color = color.color();
    }
  }
}

void readSwatchSize(const YamlNode& node, FieldRequest& request) {
  const auto [size, isShare] = readLength(node);
  if (!(size > 1e-99 && size < 1e99)) node.failExpecting("a length or a percentage above 0");
  request.ofSwatches.width = size;
  request.ofSwatches.isShare = isShare;
}

Vec3 readAxis(const YamlNode& node) {
  if (node.vec3() == Vec3{}) node.fail("an axis is a direction, so it cannot be zero");
  return node.direction();
}

void readParts(const YamlNode& node, FieldRequest& request) {
  for (const YamlNode& entry : node.entries()) {
    entry.allowKeys(kInsideKeys);
    checkInsideKeys({&entry}, "'{}'");
    request.parts.push_back({readFieldKeys({&entry}, kInsideKeys), entry.key, entry.keyLocation});
  }
}

void readProperties(const YamlNode& node, FieldRequest& request) {
  for (const YamlNode& name : node.isList() ? std::span(node.list()) : std::span(&node, 1))
    request.properties.emplace_back(name.text(), name.location);
}

void readColormap(const YamlNode& node, FieldRequest& request) {
  if (!node.isList()) {
    request.palette.colormap = Colormap::named(node.oneOf(Colormap::names()));
    return;
  }
  if (node.list().size() < 2) node.failExpecting("a name, or a list of at least two colours,");
  std::vector<Color> stops;
  for (const YamlNode& stop : node.list()) stops.push_back(stop.color());
  request.palette.colormap = Colormap(stops);
}

void readRange(const YamlNode& node, FieldRequest& request) {
  request.palette.range = node.vec2();
  if (node.vec2().x == node.vec2().y) node.fail("the ends of the range must differ");
}

std::vector<FieldKey> listFieldKeys() {
  using Node = const YamlNode&;
  using To = FieldRequest&;
  return {
      {"values", "V.csv", "Data, a row per vertex (default: the file's own)",
       [](Node node, To to) { to.values = node.file(); }},
      {"texture", "IMAGE", "Data from a texture, by the mesh's uv",
       [](Node node, To to) { to.texture = node.file(); }},
      {"property", "NAME,...", "Data from a PLY file's vertex properties", readProperties},
      {"interpolate", "NAME", "What is carried inside of a texture: color (default), uv",
       [](Node node, To to) {
         if (node.oneOf({"color", "uv"}) == "uv") to.byUv = node.location;
       }},
      {"layers", "DEPTH:STOP,...",
       "Colours by depth under the surface, such as 0.1:surface,0.3:#ffffff,60%:wood.jpg",
       readLayers},
      {"section", "PICTURE", "Fill each part from a photograph of a cross-section",
       [](Node node, To to) { to.section = node.file(); }},
      {"section_mode", "NAME",
       "How: scatter (default) by depth, sweep along the axis, revolve about it",
       [](Node node, To to) {
         to.ofSection.kind = PatternKind(node.indexIn({"scatter", "sweep", "revolve"}));
       }},
      {"section_axis", "X,Y,Z",
       "It runs through a swept photograph, and up a revolved one (default: the part's longest)",
       [](Node node, To to) { to.ofSection.axis = readAxis(node); }},
      {"swatch", "PICTURE", "Fill each part with a material, such as granite or wood",
       [](Node node, To to) { to.swatch = node.file(); }},
      {"swatch_size", "L",
       "A swatch's width, in the mesh's units or as a percentage of its diagonal (default: 20%)",
       readSwatchSize},
      {"swatch_axis", "X,Y,Z", "The direction of a swatch's grain (default: the part's longest)",
       [](Node node, To to) { to.ofSwatches.axis = readAxis(node); }},
      {"parts", "", "Other insides, by the name of a node, an object or a material", readParts},
      {"colormap", "NAME",
       fmt::format("Show the first channel through a colour map: {}",
                   fmt::join(Colormap::names(), ", ")),
       readColormap},
      {"range", "LOW,HIGH", "The values at the ends of the colour map, or at black and white",
       readRange},
      {"shells", "NAME",
       "Whether each part has its own field: separate (default for fields), together (for weights)",
       [](Node node, To to) {
         to.shells = node.choice<Shells>(
             {{"together", Shells::kTogether}, {"separate", Shells::kSeparate}});
       }},
      {"nested", "NAME",
       "What a shell within another is: cavity (default), solid, by_winding (default in glTF)",
       [](Node node, To to) {
         to.nested = Nested(node.indexIn({"cavity", "solid", "by_winding"}));
       }},
      {"weld", "W", "The widest crack to close, as a share of the mesh's size (default: 5e-4)",
       [](Node node, To to) {
         to.weld = node.number({0, kWidestWeld});
       }},
      {"vertex_colors", "NAME", "How the file's vertex colours are encoded: auto, srgb, linear",
       [](Node node, To to) {
         to.vertexColors = VertexColors(node.indexIn({"auto", "srgb", "linear"}));
       }},
      {"method", "NAME",
       fmt::format("The coordinates: {} (default: the first for a field in a mesh and for colours, "
                   "else the second)",
                   fmt::join(methodNames(), ", ")),
       [](Node node, To to) { to.method = node.oneOf(methodNames()); }},
      {"tolerance", "T",
       "Largest error, as a fraction of the data's range; 0 is exact (default: 1e-3 for pictures "
       "of a field and for volumes, else 0)",
       [](Node node, To to) { to.tolerance = node.number(kFraction); }},
      {"beta", "B",
       "For max_entropy_gaussian, whose prior is exp(-B distance^2) (default: 8 / diagonal^2)",
       [](Node node, To to) {
         to.beta = node.number({0, 1e300});
       }},
      {"time_limit", "SECONDS",
       "Refuse a method that would take one core longer; 0 is no limit (default: 300)",
       [](Node node, To to) {
         to.timeLimit = node.number({0, 1e300});
       }},
      {"regions", "NAME",
       "How curves divide the plane: nested, painted, filled (default for a drawing with fills)",
       [](Node node, To to) { to.regions = node.choice(kRegionsNames); }},
      {"inflate", "S", "A height that is 0 on each region's outline, and rises with the slope S",
       [](Node node, To to) {
         to.inflate = node.number({-1e6, 1e6});
       }},
      {"max_vertices", "N",
       "Stop refining curves here, with a warning (default: 200000, and 2000 for each further "
       "curve)",
       [](Node node, To to) { to.maxVertices = node.integer(3, 100'000'000); }}};
}

}  // namespace

const FieldKey& fieldKey(std::string_view name) {
  static const std::vector<FieldKey> keys = listFieldKeys();
  const auto found = std::ranges::find(keys, name, &FieldKey::name);
  assert(found != keys.end());
  return *found;
}

void checkInsideKeys(std::initializer_list<const YamlNode*> maps, std::string_view form) {
  const auto find = [&](std::string_view key) {
    const YamlNode* found = nullptr;
    for (const YamlNode* map : maps) found = map->find(key) != nullptr ? map->find(key) : found;
    return found;
  };
  const auto named = [&](std::string key) {
    if (form.starts_with("--")) std::ranges::replace(key, '_', '-');
    return fmt::format(fmt::runtime(form), key);
  };
  const auto require = [&](const char* key, bool isMet, const std::string& need) {
    if (!isMet && find(key) != nullptr) find(key)->fail(named(key) + " needs " + need);
  };
  const FieldRequest request = readFieldKeys(maps, kInsideKeys);
  if (request.section && request.swatch)
    find("swatch")->fail("give " + named("section") + " or " + named("swatch") + ", not both");
  for (const char* key : {"section_mode", "section_axis"})
    require(key, request.section.has_value(), named("section"));
  require("section_axis", request.ofSection.kind != PatternKind::kScatter,
          named("section_mode") + " sweep or revolve");
  const bool hasSwatch =
      request.swatch ||
      std::ranges::any_of(request.layers, [](const auto& stop) { return stop.swatch.has_value(); });
  for (const char* key : {"swatch_size", "swatch_axis"}) require(key, hasSwatch, "a swatch");
}

FieldRequest readFieldKeys(std::initializer_list<const YamlNode*> maps, const Keys& keys) {
  FieldRequest request;
  for (const YamlNode* map : maps) {
    for (const std::string& key : keys) {
      if (const YamlNode* value = map->isMap() ? map->find(key) : nullptr)
        fieldKey(key).read(*value, request);
    }
  }
  return request;
}

}  // namespace cevian
