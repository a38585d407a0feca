#include "renderer/reader/model_scene.h"

#include <fmt/format.h>

#include "renderer/io/yaml_file.h"

namespace cevian {
namespace {

/// Where the camera stands for a cut across each axis. It sees the cap and some skin beside it, the
/// key light falls on the cap more squarely than on that skin, and the horizon is out of view.
constexpr Vec3 kSidesForCuts[] = {{1, 0.55, -0.8}, {0.5, 1.1, 1}, {0.8, 0.55, 1}};
constexpr Vec3 kSideForWhole = {0.6, 0.48, 1};

std::string yamlOf(Vec3 v) {
  return fmt::format("[{}, {}, {}]", v.x, v.y, v.z);
}

std::string yamlOf(std::span<const ColorStop> layers) {
  std::string list;
  for (const ColorStop& stop : layers) {
    list += fmt::format("{{depth: {}{}, color: {}}},", stop.depth * (stop.isShare ? 100 : 1),
                        stop.isShare ? "%" : "", stop.color ? yamlOf(*stop.color) : "surface");
  }
  return "[" + list + "]";
}

/// Takes the words as they are, whatever YAML would make of them.
void addWords(YamlNode& map, const std::string& key, const std::vector<std::string>& words) {
  YamlNode value;
  for (const std::string& word : words) {
    YamlNode& item = value.children.emplace_back();
    item.kind = YamlNode::Kind::kScalar;
    item.scalar = word;
  }
  value.kind = YamlNode::Kind::kList;
  map.children.push_back(words.size() == 1 ? value.children[0] : value);
  map.children.back().key = key;
}

YamlNode& firstIn(YamlNode& root, std::string_view key) {
  return std::ranges::find(root.children, key, &YamlNode::key)->children[0];
}

}  // namespace

Scene stageModel(const ModelView& view, const SceneOverrides& overrides, const Warn& warn) {
  Assets assets(warn);
  const auto model = assets.model({view.mesh}, overrides.meshes.forPictures());
  YamlNode root;
  const auto set = [&](const std::string& setting) { applySetting(root, setting, {view.mesh}); };
  set("lights=studio");
  set("objects=[{}, {shape: ground, material: {color: 0.55}}]");
  set("camera.direction=" + yamlOf(-(view.cutAxis ? kSidesForCuts[*view.cutAxis] : kSideForWhole)));
  addWords(firstIn(root, "objects"), "mesh", {view.mesh});
  const bool hasField = !view.field.empty() || !view.layers.empty();
  if (hasField) {
    set("fields.data={}");
    set("objects.0.material.color.field=data");
    addWords(firstIn(root, "fields"), "mesh", {view.mesh});
    for (const auto& [key, words] : view.field) addWords(firstIn(root, "fields"), key, words);
    if (!view.layers.empty()) set("fields.data.layers=" + yamlOf(view.layers));
  }
  if (view.cutAxis) {
    const Vec3 normal = std::array{Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}}[*view.cutAxis];
    set(fmt::format("objects.0.cut={{point: {}, normal: {}}}", yamlOf(model->bounds().center()),
                    yamlOf(normal)));
    if (!hasField && !model->mesh().hasColors())
      set("objects.0.cap_material.color=" + yamlOf(kPlainInside));
  }
  SceneOverrides stretching = overrides;
  stretching.stretchesData = true;
  return readScene(std::move(root), stretching, assets);
}

}  // namespace cevian
