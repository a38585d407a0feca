#pragma once

#include "renderer/io/mesh/gltf_output.h"

namespace cevian {

/// Gives one of the document's nodes these triangles in place of those that it showed. All else
/// stays, but for its skeleton and its morph targets.
class GltfNodeEditor {
 public:
  explicit GltfNodeEditor(GltfOutput& out);

  void replaceTriangles(uint32_t index, Json primitives);
  /// Removes the animations of what is gone.
  void finish();

 private:
  GltfOutput& out_;
  std::map<size_t, size_t> users_;  ///< How many nodes still show each mesh.
  std::set<Json> changed_;
};

/// Replaces the document's scene by new nodes. Only its cameras and lights stay.
class GltfSceneBuilder {
 public:
  explicit GltfSceneBuilder(GltfOutput& out);

  /// The node inherits the extras of its sources, and of their ancestors.
  void add(const Mesh::Node& node, Vec3 origin, Json primitives);

 private:
  void keepCamerasAndLights();

  GltfOutput& out_;
  Json nodes_, meshes_;  ///< The document's.
  std::map<size_t, size_t> parents_;
};

}  // namespace cevian
