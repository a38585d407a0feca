#pragma once

#include "renderer/io/mesh/gltf_file.h"
#include "renderer/io/mesh/mesh.h"
#include "renderer/io/mesh/side_files.h"

namespace cevian {

/// A glTF file in the making: its JSON, its one buffer and its pictures.
class GltfOutput {
 public:
  GltfOutput(std::filesystem::path path, Warn warn);

  /// Appends to one of the root's lists, and returns the index.
  size_t add(const std::string& list, Json item);
  /// These return the index of an accessor.
  size_t addFloats(std::span<const float> numbers, size_t columns);
  size_t addIndices(std::span<const uint32_t> indices);
  /// `sampler` may be null. Returns nothing, after a warning, for a file that is no picture.
  std::optional<size_t> addTexture(const InputFile& picture, const Json& sampler);
  void useExtension(const std::string& name);

  /// Its scene shows all of its nodes.
  void finish();

 private:
  bool isBinary() const { return extensionOf(path_) == ".glb"; }
  size_t addView(std::string_view bytes, int target);
  std::optional<size_t> addImage(const InputFile& file);

  std::filesystem::path path_;
  SideFiles beside_;
  Warn warn_;
  Json root_;
  std::string buffer_;
  std::map<std::filesystem::path, std::optional<size_t>> images_;
};

/// Adds the materials in their order. Those from a glTF file keep all that it says of them, but for
/// maps that are placed otherwise than their colour is.
void addGltfMaterials(std::span<const MeshMaterial> materials, GltfOutput& out, const Warn& warn);

}  // namespace cevian
