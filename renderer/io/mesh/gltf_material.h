#pragma once

#include <set>

#include "renderer/io/mesh/gltf_file.h"
#include "renderer/io/mesh/mesh.h"

namespace cevian {

inline constexpr int kGltfRepeat = 10497, kGltfClamp = 33071, kGltfMirror = 33648,
                     kGltfNearest = 9728;
inline constexpr const char* kSpecularGlossiness = "KHR_materials_pbrSpecularGlossiness";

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
UvPlacement placementOf(const Json& use);
/// The index of its image, or null if it has none. One that we can decode is preferred.
Json imageOfTexture(const Json& texture);

/// What we take of a glTF material.
struct GltfMaterial {
  MeshMaterial material;
  bool isVisible = true;  ///< False if its mask leaves nothing.
  bool usesAlpha = false;
  bool isEmission = false;            ///< Its base colour is black, so its colour is what it emits.
  std::set<std::string> unreadLooks;  ///< As for a Mesh.
  UvPlacement placement;
};

GltfMaterial readGltfMaterial(GltfFile& in, const Json& entry);

}  // namespace cevian
