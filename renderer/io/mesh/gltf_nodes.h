#pragma once

#include "renderer/core/transform.h"
#include "renderer/io/mesh/gltf_file.h"

namespace cevian {

/// A mesh as one node of a glTF scene shows it.
struct GltfInstance {
  const GltfFile::Json* mesh;
  Transform transform = {};
  std::vector<double> morphWeights = {};
  /// For a skin, what each joint does to the vertices. They take the place of `transform`.
  std::vector<Transform> joints = {};
  bool isVisible = true;
  std::string name = {};
};

/// Depth first, with one for each of a node's GPU instances. Without a scene, each mesh stands once
/// where it is.
std::vector<GltfInstance> placeGltfMeshes(GltfFile& in);

}  // namespace cevian
