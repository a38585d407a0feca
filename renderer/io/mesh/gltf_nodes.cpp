#include <set>

#include "renderer/io/limits.h"
#include "renderer/io/mesh/gltf_file.h"

namespace cevian {
namespace {

Transform fromColumns(std::span<const double> m) {
  return {{m[0], m[1], m[2]}, {m[4], m[5], m[6]}, {m[8], m[9], m[10]}, {m[12], m[13], m[14]}};
}

/// From a translation, a quaternion and a scale.
Transform fromParts(std::span<const double> t, std::span<const double> q,
                    std::span<const double> s) {
  const Vec3 axis = {q[0], q[1], q[2]};
  const auto turned = [&](Vec3 v) {
    return v + cross(axis, cross(axis, v) + v * q[3]) * (2 / (dot(axis, axis) + q[3] * q[3]));
  };
  return {turned({s[0], 0, 0}), turned({0, s[1], 0}), turned({0, 0, s[2]}), {t[0], t[1], t[2]}};
}

constexpr std::array<double, 3> kNoTranslation = {}, kNoScale = {1, 1, 1};
constexpr std::array<double, 4> kNoRotation = {0, 0, 0, 1};

Transform transformOf(const Json& node) {
  if (node.contains("matrix")) return fromColumns(node.value("matrix", std::array<double, 16>()));
  return fromParts(node.value("translation", kNoTranslation), node.value("rotation", kNoRotation),
                   node.value("scale", kNoScale));
}

/// The copies of a node's mesh, within the node. `earlier` counts those of other nodes.
std::vector<Transform> copiesIn(GltfFile& in, const Json& node, size_t earlier) {
  const Json extension = extensionIn(node, "EXT_mesh_gpu_instancing");
  const Json attributes = extension.is_null() ? Json::object() : extension.at("attributes");
  const double count =
      attributes.empty() ? 1 : in.item("accessors", attributes.front()).at("count").get<double>();
  requireAtMost(double(earlier) + count, kMostInstances, "instances of meshes", in.file().at());
  const auto read = [&](const char* name, size_t columns) {
    if (!attributes.contains(name)) return Table();
    if (in.item("accessors", attributes[name]).at("count") != count)
      in.fail("its count differs from that of the node's other instance attributes");
    return in.rows(attributes[name], columns);
  };
  const Table translations = read("TRANSLATION", 3), rotations = read("ROTATION", 4),
              scales = read("SCALE", 3);
  std::vector<Transform> copies;
  for (size_t i = 0; double(i) < count; ++i) {
    const auto rowOr = [&](const Table& table, std::span<const double> fallback) {
      return table.rows() > 0 ? table.row(i) : fallback;
    };
    copies.push_back(fromParts(rowOr(translations, kNoTranslation), rowOr(rotations, kNoRotation),
                               rowOr(scales, kNoScale)));
  }
  return copies;
}

struct PlacedNode {
  const Json* node;
  Transform world;
  bool isVisible;
};

/// The given nodes and all below them, depth first.
std::vector<PlacedNode> walkDown(GltfFile& in, const Json& roots) {
  std::vector<PlacedNode> placed;
  std::vector<std::pair<Json, PlacedNode>> waiting;
  const auto await = [&](const Json& nodes, const PlacedNode& parent) {
    for (size_t i = nodes.size(); i-- > 0;) waiting.emplace_back(nodes.at(i), parent);
  };
  await(roots, {nullptr, {}, true});
  for (std::set<const Json*> seen; !waiting.empty();) {
    const Json& node = in.item("nodes", waiting.back().first);
    if (!seen.insert(&node).second) in.fail("it has two parents, or is its own ancestor");
    const PlacedNode parent = waiting.back().second;
    waiting.pop_back();
    const Json visibility = extensionIn(node, "KHR_node_visibility");
    placed.push_back(
        {&node, parent.world.after(transformOf(node)),
         parent.isVisible && (visibility.is_null() || visibility.value("visible", true))});
    await(node.value("children", Json()), placed.back());
  }
  return placed;
}

/// Finds where joints are. Some exporters leave the skeleton out of the scene.
class Skeletons {
 public:
  Skeletons(GltfFile& in, std::span<const PlacedNode> inScene) : in_(in) {
    for (const PlacedNode& placed : inScene) worlds_.emplace(placed.node, placed.world);
    const Json& nodes = in.root().at("nodes");
    std::set<Json> children;
    for (const Json& node : nodes) {
      for (const Json& child : node.value("children", Json())) children.insert(child);
    }
    Json roots = Json::array();
    for (size_t i = 0; i < nodes.size(); ++i) {
      if (!children.contains(i) && !worlds_.contains(&nodes.at(i))) roots.push_back(i);
    }
    for (const PlacedNode& placed : walkDown(in, roots)) worlds_.emplace(placed.node, placed.world);
  }

  std::vector<Transform> jointsOf(const Json& skinIndex) {
    const Json& skin = in_.item("skins", skinIndex);
    const Json& joints = skin.at("joints");
    requireAtMost(double(jointCount_ += joints.size()), kMostJoints, "placed joints",
                  in_.file().at());
    const bool hasBinding = skin.contains("inverseBindMatrices");
    const Table unbind = hasBinding ? in_.rows(skin["inverseBindMatrices"], 16) : Table();
    if (hasBinding && unbind.rows() < joints.size())
      in_.fail("it has fewer matrices than its skin has joints");
    std::vector<Transform> transforms;
    for (size_t i = 0; i < joints.size(); ++i) {
      const auto world = worlds_.find(&in_.item("nodes", joints.at(i)));
      if (world == worlds_.end()) in_.fail("it is its own ancestor");
      transforms.push_back(hasBinding ? world->second.after(fromColumns(unbind.row(i)))
                                      : world->second);
    }
    return transforms;
  }

 private:
  /// So many joints are far more than a crowd needs, and still take little memory.
  static constexpr double kMostJoints = 1 << 22;

  GltfFile& in_;
  std::map<const Json*, Transform> worlds_;
  size_t jointCount_ = 0;
};

}  // namespace

std::vector<GltfInstance> placeGltfMeshes(GltfFile& in) {
  const auto weightsOf = [](const Json& owner) {
    return owner.value("weights", std::vector<double>());
  };
  std::vector<GltfInstance> instances;
  if (!in.root().contains("scenes")) {
    for (const Json& mesh : in.root().at("meshes"))
      instances.push_back({&mesh, {}, weightsOf(mesh)});
    return instances;
  }
  const std::vector<PlacedNode> nodes =
      walkDown(in, in.item("scenes", in.root().value("scene", Json(0U))).value("nodes", Json()));
  std::optional<Skeletons> skeletons;
  for (const auto& [node, world, isVisible] : nodes) {
    if (!node->contains("mesh")) continue;
    const Json& mesh = in.item("meshes", (*node)["mesh"]);
    GltfInstance instance = {
        &mesh, world, weightsOf(node->contains("weights") ? *node : mesh), {}, isVisible};
    instance.node = {"", 0, {uint32_t(node - &in.root()["nodes"].at(0))}, world};
    if (const Json name = node->value("name", Json()); name.is_string()) instance.node.name = name;
    if (node->contains("skin")) {
      if (!skeletons) skeletons.emplace(in, nodes);
      instance.joints = skeletons->jointsOf((*node)["skin"]);
      instances.push_back(std::move(instance));
      continue;
    }
    for (const Transform& copy : copiesIn(in, *node, instances.size()))
      instances.emplace_back(instance).transform = world.after(copy);
  }
  return instances;
}

}  // namespace cevian
