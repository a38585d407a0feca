// This folder reads scene files, and builds the engine's scenes from them. All faults in the input
// are found here, before the first ray.
#pragma once

#include "renderer/assets/field_request.h"
#include "renderer/engine/scene/scene.h"
#include "renderer/io/yaml_node.h"

namespace cevian {

struct SceneOverrides {
  std::vector<std::string> settings;  ///< Each is "dotted.key=value".
  /// Keys of fields, which take the place of the scene's own.
  YamlNode fieldKeys = {.kind = YamlNode::Kind::kMap};
  bool stretchesData = false;  ///< See FieldRequest.
};

/// Reads and checks a scene file and all that it names. Faults throw InputError.
Scene readScene(const InputFile& file, const SceneOverrides& overrides, const Warn& warn);
/// The same for a scene that is in memory.
Scene readScene(YamlNode root, const SceneOverrides& overrides, Assets& assets);

/// One field of a scene file with its keys, which needs no name if it is the only one. Nothing else
/// of the scene is read.
std::pair<std::shared_ptr<const SurfaceData>, FieldRequest> readSceneField(
    const InputFile& file, const std::optional<std::string>& name, const SceneOverrides& overrides,
    const Warn& warn);

/// A model that has no scene file, on a floor in the studio. The overrides may also name its data.
Scene stageModel(const std::string& mesh, std::optional<int> cutAxis, SceneOverrides overrides,
                 const Warn& warn);

}  // namespace cevian
