#pragma once

#include <map>
#include <string>

#include "renderer/io/image/image_file.h"
#include "renderer/io/mesh/mesh.h"

namespace cevian {

/// The files beside an OBJ or a glTF file that we write. Their names start with the model's whole
/// name, as in "pieces.obj.mtl" and "pieces.obj.0.png", so that no other output has them. They need
/// no quoting or escaping in either format.
class SideFiles {
 public:
  explicit SideFiles(const std::filesystem::path& model);

  /// Tells the job's Transaction of all names that these files can have.
  void plan() const;

  // These return the name by which the model refers to the file.
  std::string writeLibrary(std::string_view text) const { return write(text, "mtl"); }
  std::string writeBuffer(std::string_view bytes) const { return write(bytes, "bin"); }
  std::string writePicture(const PortablePicture& picture);

 private:
  std::string write(std::string_view bytes, const std::string& ending) const;

  std::filesystem::path folder_;
  std::string start_;
  size_t pictures_ = 0;
};

/// Nothing, after a warning, if the file is no picture that we can read. Only pictures are passed
/// on, since a model can name any file on the disk.
std::optional<PortablePicture> pictureToPassOn(const InputFile& file,
                                               PortablePicture::Content content, bool mayHoldFloats,
                                               const Warn& warn);

/// The colour and the colour texture of each material, by name.
std::map<std::string, MeshMaterial> readMtl(const InputFile& file);

struct MtlStatement {
  std::string text;
  std::optional<InputFile> picture;  ///< Its name would follow the text.
  bool isColor;                      ///< The picture holds colours, and not data such as heights.
};

/// For each material, what readMtl() passes over.
std::map<std::string, std::vector<MtlStatement>> readUnusedStatements(const InputFile& file);

}  // namespace cevian
