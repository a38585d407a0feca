#pragma once

#include "renderer/engine/scene/scene.h"

namespace cevian {

/// What to show of a model that has no scene file.
struct ModelView {
  std::string mesh;
  std::optional<int> cutAxis;
  /// Keys for a field that colours the model, each with its value or its list of values.
  std::vector<std::pair<std::string, std::vector<std::string>>> field;
  std::vector<ColorStop> layers = {};
};

/// The model on a floor in the studio. Faults throw InputError.
Scene stageModel(const ModelView& view, const SceneOverrides& overrides, const Warn& warn);

}  // namespace cevian
