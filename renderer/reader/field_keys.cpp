#include "renderer/reader/field_keys.h"

#include <fmt/ranges.h>

#include <cassert>

#include "renderer/io/curves/curves_file.h"
#include "renderer/io/words.h"

namespace cevian {
namespace {

/// Reads a depth such as "0.3" or "60%", which may not lie above those of the `earlier` stops.
ColorStop readDepth(const YamlNode& node, std::span<const ColorStop> earlier) {
  const std::string_view word = node.scalar;
  const bool isShare = word.ends_with('%');
  const double number =
      parseNumber(trim(word.substr(0, word.size() - size_t(isShare)))).value_or(-1);
  if (!(number >= 0 && number <= (isShare ? 100 : 1e99)))
    node.failExpecting("a depth of 0 or more, or a percentage from 0% to 100%,");
  const double depth = isShare ? number / 100 : number;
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
    if (const YamlNode& color = entry.require("color"); !color.isMap() && color.scalar != "surface")
      request.layers.back().color = color.color();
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
       "Colours by depth under the surface, such as 0.1:surface,0.3:#ffffff,60%:#ff0000",
       readLayers},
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
       "How curves divide the plane: nested (default, unless a drawing's outlines meet), painted",
       [](Node node, To to) { to.regions = node.choice(kRegionsNames); }},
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
