// What a file says of a material besides its colour. Only the jobs that need it read it.
#pragma once

#include "renderer/io/mesh/side_files.h"

namespace cevian {

/// For a material that says nothing of it. This looks neither polished nor chalky.
inline constexpr double kPlainRoughness = 0.6;

/// What a surface that is no metal usually reflects head on.
inline constexpr double kCoatReflectance = 0.04;

struct MaterialMap {
  /// Where a corner lies in the picture, with v upwards. NaN if it lacks the uv for that.
  Vec2 uvAt(const Mesh& mesh, size_t corner) const;

  InputFile picture;
  std::array<Wrap, 2> wraps = {};
  bool isNearest = false;
  /// Without a `uvSet`, these apply to the mesh's own uv, as in an MTL file. Otherwise they apply
  /// to that attribute, as in glTF's KHR_texture_transform.
  Vec2 uvScale = {1, 1}, uvOffset = {};
  std::string uvSet = {};
  double rotation = 0;
};

/// In the terms of glTF's metal-roughness materials. The maps multiply the numbers.
struct MeshFinish {
  double roughness = kPlainRoughness, metallic = 0;
  Color specular = grey(1);  ///< Multiplies the usual reflection of what is no metal.
  Color glow = {};
  /// The base colour is black. MeshMaterial has the emission in its place, and `glow` multiplies
  /// it.
  bool isColorGlow = false;
  double normalScale = 1;
  /// `metalRoughness` has the roughness in its green, and the metal in its blue.
  std::optional<MaterialMap> normals = {}, metalRoughness = {}, emission = {};
};

/// This undoes what Blender does when it writes an MTL file.
MeshFinish finishOfMtl(const MeshMaterial& material, std::span<const MtlStatement> statements,
                       const Warn& warn);
/// One for each of the mesh's materials. What is at fault is left out, with a warning.
std::vector<MeshFinish> readFinishes(const Mesh& mesh, const Warn& warn);

}  // namespace cevian
