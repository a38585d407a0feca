#pragma once

#include <set>

#include "renderer/io/mesh/gltf_file.h"
#include "renderer/io/mesh/mesh.h"

namespace cevian {

inline constexpr int kGltfRepeat = 10497, kGltfClamp = 33071, kGltfMirror = 33648;

/// How a texture is placed.
struct UvPlacement {
  std::string attribute = "TEXCOORD_0";
  std::array<double, 2> offset = {}, scale = {1, 1};
  double rotation = 0;

  /// Applies the transform, and turns v to run upwards.
  Vec2 place(Vec2 given) const;
  bool operator==(const UvPlacement&) const = default;
};

/// `use` is a material's reference to a texture.
UvPlacement placementOf(const GltfFile::Json& use);
/// The index of its image, or null if that is in a format which we do not read.
GltfFile::Json imageOfTexture(const GltfFile::Json& texture);

/// What we take of a glTF material.
struct GltfMaterial {
  MeshMaterial material;
  bool isVisible = true;  ///< False if its mask leaves nothing.
  bool usesAlpha = false;
  UvPlacement placement;
};

/// Adds to `ignored` what would change the picture, but is not read.
GltfMaterial readGltfMaterial(GltfFile& in, const GltfFile::Json& entry,
                              std::set<std::string>& ignored);

}  // namespace cevian
