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

inline const Keys kDataKeys = {"values", "texture", "property", "interpolate", "layers"};
inline const Keys kPaletteKeys = {"colormap", "range"};
inline const Keys kMeshKeys = {"shells", "nested", "weld", "vertex_colors"};
inline const Keys kMethodKeys = {"method", "tolerance", "beta", "time_limit"};
inline const Keys kCurvesKeys = {"regions", "max_vertices"};

/// Reads those of the keys that the maps have. Each map overrides the ones before it. A layer that
/// names another field is left to the caller.
FieldRequest readFieldKeys(std::initializer_list<const YamlNode*> maps, const Keys& keys);

}  // namespace cevian
