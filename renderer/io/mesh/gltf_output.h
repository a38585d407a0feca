#pragma once

#include "renderer/io/mesh/gltf_file.h"
#include "renderer/io/mesh/mesh.h"
#include "renderer/io/mesh/side_files.h"

namespace cevian {

/// A glTF file in the making. It starts as a copy of a document, so that what we do not understand
/// stays. Writers edit its JSON and add to it, and finish() leaves out what is no longer used.
class GltfOutput {
 public:
  GltfOutput(std::filesystem::path path, const std::optional<InputFile>& document, Warn warn);

  Json& root() { return root_; }
  /// Appends to one of the root's lists, and returns the index.
  size_t add(const std::string& list, Json item);
  /// These return the index of an accessor.
  size_t addFloats(std::span<const float> numbers, size_t columns);
  size_t addIndices(std::span<const uint32_t> indices);
  size_t addTexture(const InputFile& picture, PortablePicture::Content content,
                    const Json& sampler);
  /// Takes in the materials of a glTF file, if it has not yet, and returns the index of its first.
  size_t firstMaterialOf(const InputFile& library);
  /// Whether one of the document's primitives has a material that shows nothing.
  bool isClear(const Json& primitive) {
    GltfFile& in = document_.value();
    return primitive.contains("material") &&
           !readGltfMaterial(in, in.item("materials", primitive["material"])).isVisible;
  }
  /// Notes something of the document's that the output will lack, for the warning.
  void lose(const std::string& thing) { lost_.insert(thing); }

  void finish();

 private:
  struct Picture {
    std::optional<InputFile> file;
    PortablePicture::Content content = PortablePicture::Content::kColors;
    Json image = Json::object();  ///< Its name and its extras.
  };

  bool isBinary() const { return extensionOf(path_) == ".glb"; }
  size_t addView(std::string_view bytes, int target);
  void takePictures(GltfFile& in);
  /// Returns what a texture says in order to show it, or null after a warning.
  Json addImage(const Picture& picture);
  void finishTextures();
  void finishExtensions();
  std::string finishBuffer();

  std::filesystem::path path_;
  SideFiles beside_;
  Warn warn_;
  std::optional<GltfFile> document_;
  Json root_ = Json::object();
  /// By the indices of views and of textures. The other views are the document's.
  std::map<size_t, std::string> views_;
  std::vector<Picture> pictures_;
  std::map<std::filesystem::path, size_t> firstMaterials_;
  std::set<std::string> required_, lost_;
};

/// Writes each material when it is first asked for. One from a glTF file stays as it is. One from
/// an MTL file becomes the nearest that glTF has.
class GltfMaterialWriter {
 public:
  struct Written {
    size_t index;
    bool hasMaps;
  };

  GltfMaterialWriter(GltfOutput& out, Warn warn) : out_(out), warn_(std::move(warn)) {}

  /// `isWhite` if vertex colours take the place of its own. `unit` is as for a MeshMaterial, but
  /// for the node that is to show it.
  Written add(const MeshMaterial& material, bool isWhite, double unit);

 private:
  size_t addCopy(const MeshMaterial& material, bool isWhite, double unit);
  Json plainEntry(const MeshMaterial& material, bool isWhite);
  void translate(std::span<const MtlStatement> statements, const MeshMaterial& material,
                 Json& entry);
  Json mapOf(const MaterialMap& map, PortablePicture::Content content,
             const MeshMaterial& material);

  GltfOutput& out_;
  Warn warn_;
  MtlStatements libraries_;
  std::map<std::pair<const MeshMaterial*, double>, Written> written_;
};

}  // namespace cevian
