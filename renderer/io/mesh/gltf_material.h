#pragma once

#include <set>

#include "renderer/io/mesh/gltf_file.h"
#include "renderer/io/mesh/mesh.h"

namespace cevian {

/// What we take of a glTF material.
struct GltfMaterial {
  MeshMaterial material;
  bool isVisible = true;  ///< False if its mask leaves nothing.
  bool usesAlpha = false;
  // How its texture is placed.
  std::string uvAttribute = "TEXCOORD_0";
  std::array<double, 2> offset = {}, scale = {1, 1};
  double rotation = 0;

  /// Applies the texture's transform, and turns v to run upwards.
  Vec2 placeUv(Vec2 given) const;
};

/// Adds to `ignored` what would change the picture, but is not read.
GltfMaterial readGltfMaterial(GltfFile& in, const GltfFile::Json& entry,
                              std::set<std::string>& ignored);

}  // namespace cevian
