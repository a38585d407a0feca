#include "renderer/io/mesh/gltf_scene.h"

#include "renderer/io/mesh/gltf_references.h"

namespace cevian {
namespace {

constexpr const char* kSkeletons = "skeletons (skins)";
constexpr const char* kMorphTargets = "morph targets";

template <class IsDropped>
void eraseItems(Json& owner, const char* list, const IsDropped& isDropped) {
  if (!owner.contains(list)) return;
  std::erase_if(owner[list].get_ref<Json::array_t&>(), isDropped);
  if (owner[list].empty()) owner.erase(list);
}

void eraseWithin(Json& owner, const char* object, const char* key) {
  if (!owner.contains(object) || !owner[object].is_object()) return;
  if (owner[object].erase(key) > 0 && owner[object].empty()) owner.erase(object);
}

void detachMesh(Json& node) {
  for (const char* key : {"mesh", "skin", "weights"}) node.erase(key);
  eraseWithin(node, "extensions", "EXT_mesh_gpu_instancing");
}

/// Adds the members of another's extras that the heir has not got yet.
void inheritExtras(Json& heir, const Json& other) {
  if (!other.contains("extras") || !other["extras"].is_object() || other["extras"].empty()) return;
  for (const auto& member : other["extras"].items())
    heir["extras"].emplace(member.key(), member.value());
}

}  // namespace

GltfNodeEditor::GltfNodeEditor(GltfOutput& out) : out_(out) {
  dropStaleExtensions(out.root(), true);
  for (const Json& node : out.root()["nodes"]) {
    if (node.contains("mesh")) ++users_[node["mesh"].get<size_t>()];
  }
}

void GltfNodeEditor::replaceTriangles(uint32_t index, Json primitives) {
  Json& root = out_.root();
  Json& node = root["nodes"].at(index);
  const size_t given = node.at("mesh");
  Json mesh = root["meshes"].at(given);
  if (node.contains("skin")) out_.lose(kSkeletons);
  for (Json& primitive : mesh.at("primitives")) {
    if (primitive.erase("targets") > 0) out_.lose(kMorphTargets);
    // Points, lines and clear faces were never read, and stay as they are.
    if (primitive.value("mode", Json(kGltfTriangles)) < kGltfTriangles || out_.isClear(primitive))
      primitives.push_back(primitive);
  }
  mesh["primitives"] = std::move(primitives);
  mesh.erase("weights");
  eraseWithin(mesh, "extras", "targetNames");
  detachMesh(node);
  changed_.insert(index);
  // Nodes that shared a mesh show different texels now. The last of them takes over its place.
  if (--users_[given] == 0) {
    root["meshes"][given] = std::move(mesh);
    node["mesh"] = given;
  } else {
    node["mesh"] = out_.add("meshes", std::move(mesh));
  }
}

void GltfNodeEditor::finish() {
  for (Json& animation : out_.root()["animations"]) {
    eraseItems(animation, "channels", [&](const Json& channel) {
      const Json& target = channel.at("target");
      return target.at("path") == "weights" && changed_.contains(target.value("node", Json()));
    });
  }
  if (out_.root()["animations"].is_array())
    eraseItems(out_.root(), "animations",
               [](const Json& one) { return !one.contains("channels"); });
}

GltfSceneBuilder::GltfSceneBuilder(GltfOutput& out)
    : out_(out), nodes_(out.root()["nodes"]), meshes_(out.root()["meshes"]) {
  Json& root = out.root();
  dropStaleExtensions(root, false);
  if (!root["skins"].empty()) out.lose(kSkeletons);
  if (!root["animations"].empty()) out.lose("animations");
  for (const Json& mesh : meshes_) {
    for (const Json& primitive : mesh.at("primitives")) {
      if (primitive.contains("targets")) out.lose(kMorphTargets);
      if (primitive.value("mode", Json(kGltfTriangles)) < kGltfTriangles)
        out.lose("points and lines");
    }
  }
  if (root["scenes"].size() > 1) out.lose("other scenes");
  const Json scene =
      root["scenes"].empty() ? Json::object() : root["scenes"].at(root.value("scene", size_t{0}));
  for (const char* list : {"skins", "animations", "meshes"}) root.erase(list);
  root["scenes"] = Json::array({scene});
  root["scene"] = 0;
  for (size_t parent = 0; parent < nodes_.size(); ++parent) {
    for (const Json& child : nodes_.at(parent).value("children", Json()))
      parents_[child.get<size_t>()] = parent;
  }
  keepCamerasAndLights();
}

void GltfSceneBuilder::keepCamerasAndLights() {
  Json& root = out_.root();
  std::set<size_t> kept;
  for (size_t first = 0; first < nodes_.size(); ++first) {
    if (!nodes_[first].contains("camera") &&
        extensionIn(nodes_[first], "KHR_lights_punctual").is_null())
      continue;
    // Its ancestors hold it in its place.
    for (size_t node = first; kept.insert(node).second && parents_.contains(node);)
      node = parents_[node];
  }
  const auto isDropped = [&](const Json& node) { return !kept.contains(node.get<size_t>()); };
  for (Json& node : root["nodes"]) {
    detachMesh(node);
    eraseItems(node, "children", isDropped);
  }
  eraseItems(root["scenes"][0], "nodes", isDropped);
  pruneGltfList(root, "nodes");
}

void GltfSceneBuilder::add(const Mesh::Node& node, Vec3 origin, Json primitives) {
  Json entry = {{"name", node.name}, {"translation", {origin.x, origin.y, origin.z}}};
  Json mesh = {{"name", node.name}, {"primitives", std::move(primitives)}};
  if (node.volume) entry["extras"]["volume"] = *node.volume;
  std::set<size_t> seen;
  for (auto source = node.sources.rbegin(); source != node.sources.rend(); ++source) {
    inheritExtras(mesh, meshes_.at(nodes_.at(*source).at("mesh").get<size_t>()));
    for (size_t from = *source; seen.insert(from).second;) {
      inheritExtras(entry, nodes_[from]);
      if (parents_.contains(from)) from = parents_[from];
    }
  }
  eraseWithin(mesh, "extras", "targetNames");
  entry["mesh"] = out_.add("meshes", std::move(mesh));
  const size_t index = out_.add("nodes", std::move(entry));
  out_.root()["scenes"][0]["nodes"].push_back(index);
}

}  // namespace cevian
