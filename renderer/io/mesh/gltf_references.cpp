#include "renderer/io/mesh/gltf_references.h"

namespace cevian {
namespace {

using IndexVisit = std::function<void(Json&)>;

/// Visits all that lies at a path of keys, in which "*" stands for any member or item.
void forEachAt(Json& value, std::string_view path, const IndexVisit& visit) {
  if (path.empty()) return visit(value);
  const std::string key(path.substr(0, path.find('/')));
  path.remove_prefix(std::min(path.size(), key.size() + 1));
  if (key == "*" && value.is_structured()) {
    for (Json& part : value) forEachAt(part, path, visit);
  } else if (value.contains(key)) {
    forEachAt(value[key], path, visit);
  }
}

}  // namespace

void forEachMember(Json& value, const std::function<void(const std::string& key, Json&)>& visit) {
  if (!value.is_structured()) return;
  for (auto part = value.begin(); part != value.end(); ++part) {
    if (value.is_object() && part.key() == "extras") continue;
    if (value.is_object()) visit(part.key(), *part);
    forEachMember(*part, visit);
  }
}

void forEachReference(Json& root, const std::string& list, const IndexVisit& visit) {
  static const std::pair<std::string_view, std::string_view> kPaths[] = {
      {"accessors", "meshes/*/primitives/*/attributes/*"},
      {"accessors", "meshes/*/primitives/*/indices"},
      {"accessors", "meshes/*/primitives/*/targets/*/*"},
      {"accessors", "nodes/*/extensions/EXT_mesh_gpu_instancing/attributes/*"},
      {"accessors", "skins/*/inverseBindMatrices"},
      {"accessors", "animations/*/samplers/*/input"},
      {"accessors", "animations/*/samplers/*/output"},
      {"materials", "meshes/*/primitives/*/material"},
      {"materials", "meshes/*/primitives/*/extensions/KHR_materials_variants/mappings/*/material"},
      {"nodes", "nodes/*/children/*"},
      {"nodes", "scenes/*/nodes/*"},
      {"samplers", "textures/*/sampler"}};
  for (const auto& [target, path] : kPaths) {
    if (target == list) forEachAt(root, path, visit);
  }
  // Any extension may refer to these two, and all do so in the same words.
  if (list != "bufferViews" && list != "textures") return;
  forEachMember(root, [&](const std::string& key, Json& value) {
    if (list == "bufferViews" && key == "bufferView") visit(value);
    if (list == "textures" && isGltfMap(key, value)) visit(value["index"]);
  });
}

std::vector<size_t> pruneGltfList(Json& root, const std::string& list) {
  std::map<size_t, size_t> numbers;
  forEachReference(root, list, [&](const Json& index) { numbers[index.get<size_t>()]; });
  std::vector<size_t> kept;
  Json items = Json::array();
  for (auto& [old, number] : numbers) {
    number = kept.size();
    kept.push_back(old);
    items.push_back(std::move(root[list].at(old)));
  }
  root[list] = std::move(items);
  forEachReference(root, list, [&](Json& index) { index = numbers.at(index.get<size_t>()); });
  return kept;
}

void dropStaleExtensions(Json& owner, bool keepsNodes) {
  if (!owner.contains("extensions") || !owner["extensions"].is_object()) return;
  Json& extensions = owner["extensions"];
  for (auto extension = extensions.begin(); extension != extensions.end();) {
    bool isStale = false;
    forEachMember(*extension, [&](const std::string& key, const Json& value) {
      isStale = isStale || key.starts_with("material") || key.starts_with("accessor") ||
                key == "indices" || key.starts_with("propertyTable") ||
                lowerCase(key).find("image") != key.npos ||
                (key.starts_with("texture") && !isGltfMap(key, value)) ||
                (!keepsNodes && (key.starts_with("node") || key.starts_with("mesh")));
    });
    const bool isKnown =
        extension.key() == "KHR_materials_variants" || extension.key() == "KHR_xmp_json_ld";
    extension = isStale && !isKnown ? extensions.erase(extension) : std::next(extension);
  }
  if (extensions.empty()) owner.erase("extensions");
}

}  // namespace cevian
