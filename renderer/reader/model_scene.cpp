#include <fmt/format.h>

#include "renderer/io/yaml_node.h"

#include "renderer/reader/field_keys.h"
#include "renderer/reader/scene.h"

namespace cevian {
namespace {

/// Where the camera stands for a cut across each axis. It sees the cap and some skin beside it, the
/// key light falls on the cap more squarely than on that skin, and the horizon is out of view.
constexpr Vec3 kSidesForCuts[] = {{1, 0.55, -0.8}, {0.5, 1.1, 1}, {0.8, 0.55, 1}};
constexpr Vec3 kSideForWhole = {0.6, 0.48, 1};

std::string yamlOf(Vec3 v) {
  return fmt::format("[{}, {}, {}]", v.x, v.y, v.z);
}

YamlNode& firstIn(YamlNode& root, std::string_view key) {
  return std::ranges::find(root.children, key, &YamlNode::key)->children[0];
}

}  // namespace

Scene stageModel(const std::string& mesh, std::optional<int> cutAxis, SceneOverrides overrides,
                 const Warn& warn) {
  Assets assets(warn);
  const auto model = assets.model({mesh}, readFieldKeys({&overrides.fieldKeys}, kMeshKeys));
  // The scene is a tree like a file's, so that --set can change any of it.
  YamlNode root;
  const auto set = [&](const std::string& setting) { applySetting(root, setting, {mesh}); };
  // The noise is just under one step in 8 bits.
  set("image={noise: 0.0037, samples: 128, tone: neutral}");
  set("lights=studio");
  set("objects=[{}, {shape: ground, material: {color: 0.55}}]");
  set("camera.direction=" + yamlOf(-(cutAxis ? kSidesForCuts[*cutAxis] : kSideForWhole)));
  std::vector<YamlNode> field = {{.kind = YamlNode::Kind::kScalar, .scalar = mesh, .key = "mesh"}};
  firstIn(root, "objects").children = field;
  // Metal or glow would falsify the colours that stand for numbers.
  const YamlNode& keys = overrides.fieldKeys;
  if (keys.find("values") == nullptr && keys.find("property") == nullptr)
    set("objects.0.material.type=file");
  std::erase_if(overrides.fieldKeys.children, [&](const YamlNode& own) {
    if (std::ranges::count(kDataKeys, own.key) > 0) field.push_back(own);
    return field.back().key == own.key;
  });
  if (field.size() > 1) {
    set("fields.data={}");
    set("objects.0.material.color.field=data");
    firstIn(root, "fields").children = field;
  }
  if (cutAxis) {
    const Vec3 normal = std::array{Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}}[*cutAxis];
    set(fmt::format("objects.0.cut={{point: {}, normal: {}}}", yamlOf(model->bounds().center()),
                    yamlOf(normal)));
    if (field.size() == 1 && !model->mesh().hasColors())
      set("objects.0.cap_material.color=" + yamlOf(kPlainInside));
  }
  overrides.stretchesData = true;
  return readScene(std::move(root), overrides, assets);
}

}  // namespace cevian
