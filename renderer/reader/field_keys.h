#pragma once

#include "renderer/assets/field_request.h"
#include "renderer/io/yaml_node.h"

namespace cevian {

/// One option of a field. It is a key in a scene, and with dashes for underscores a flag.
struct FieldKey {
  std::string name, placeholder, help;
  void (*read)(const YamlNode& value, FieldRequest& request);
};

const FieldKey& fieldKey(std::string_view name);

using Keys = std::vector<std::string>;

inline Keys operator+(Keys keys, const Keys& more) {
  keys.insert(keys.end(), more.begin(), more.end());
  return keys;
}

inline const Keys kInsideKeys = {"layers", "section",     "section_mode", "section_axis",
                                 "swatch", "swatch_size", "swatch_axis"};
inline const Keys kDataKeys = Keys{"values", "texture", "property", "interpolate"} + kInsideKeys;
inline const Keys kPaletteKeys = {"colormap", "range"};
inline const Keys kMeshKeys = {"shells", "nested", "weld", "vertex_colors"};
inline const Keys kMethodKeys = {"method", "tolerance", "beta", "time_limit"};
inline const Keys kCurvesKeys = {"regions", "max_vertices", "inflate"};

/// Throws InputError if the maps' kInsideKeys do not go together. The message names a key by
/// putting it into `form`, such as "--{}".
void checkInsideKeys(std::initializer_list<const YamlNode*> maps, std::string_view form);

/// Reads those of the keys that the maps have. Each map overrides the ones before it. A layer that
/// names another field is left to the caller.
FieldRequest readFieldKeys(std::initializer_list<const YamlNode*> maps, const Keys& keys);

}  // namespace cevian
