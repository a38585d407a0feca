// The objects of a glTF file refer to each other by their indices in the root's lists.
#pragma once

#include <functional>

#include "renderer/io/mesh/gltf_file.h"

namespace cevian {

/// Visits each member of each object within `value`, but nothing in the users' own "extras".
void forEachMember(Json& value, const std::function<void(const std::string& key, Json&)>& visit);

/// Whether this member of a material, or of an extension, refers to a texture.
inline bool isGltfMap(const std::string& key, const Json& value) {
  return (key.ends_with("Texture") || key == "texture") && value.contains("index");
}

/// Visits each index into the root's "accessors", "bufferViews", "materials", "samplers" or
/// "textures"; or into its "nodes", if it has no skins or animations.
void forEachReference(Json& root, const std::string& list, const std::function<void(Json&)>& visit);

/// Removes the items of such a list to which nothing refers. Returns the old indices of the rest.
std::vector<size_t> pruneGltfList(Json& root, const std::string& list);

/// Removes the owner's extensions that we do not know, and that seem to hold indices which pruning
/// would leave wrong.
void dropStaleExtensions(Json& owner, bool keepsNodes);

}  // namespace cevian
