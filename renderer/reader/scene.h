// This folder reads scene files, and builds the engine's scenes from them. All faults in the input
// are found here, before the first ray.
#pragma once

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

/// A model that has no scene file, on a floor in the studio. The overrides may also name its data.
Scene stageModel(const std::string& mesh, std::optional<int> cutAxis, SceneOverrides overrides,
                 const Warn& warn);

}  // namespace cevian
