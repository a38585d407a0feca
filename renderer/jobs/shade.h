#pragma once

#include "renderer/assets/model.h"

namespace cevian {

/// A model as triangles for writeGltf(), whose normal maps give them the shading of whole faces.
struct ShadedModel {
  struct Map {
    std::vector<std::string> materials;  ///< The names of those that show it.
    int side;
    bool isInSecondUvSet;
    double error, errorWithout;  ///< As in NormalMap.
  };

  Mesh mesh;
  std::vector<Map> maps = {};
};

/// `side` is as in NormalMapRequest. Throws InputError if it is too small.
ShadedModel shadeModel(const Model& model, const NormalOptions& normals, int side,
                       const Warn& warn);

}  // namespace cevian
