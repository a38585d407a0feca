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
  std::string writePicture(std::string_view bytes, const std::string& extension);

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

/// A PNG in memory. `name` tells it from the job's other pictures.
InputFile colorPicture(const std::string& name, const Image& image);
/// The same for numbers from 0 to 1 that are no colours, and so are stored as they are.
InputFile dataPicture(const std::string& name, const Image& image, int bits = 8);

/// Says that the output will lack these things of `source`, if there are any.
void warnOfLack(const Location& source, const std::set<std::string>& lost, const Warn& warn);

/// The colour and the colour texture of each material, by name.
std::map<std::string, MeshMaterial> readMtl(const InputFile& file);

struct MtlStatement {
  std::string keyword;  ///< In lower case.
  std::string text;
  std::vector<double> numbers = {};       ///< The arguments that are finite numbers.
  std::optional<InputFile> picture = {};  ///< Its name would follow the text.
  bool isColor = false;  ///< The picture holds colours, and not data such as heights.
  Vec2 uvScale = {1, 1}, uvOffset = {};
  std::array<Wrap, 2> wraps = {};
  double bumpScale = 1;
};

/// All that MTL files say of their materials. Each is read once.
class MtlStatements {
 public:
  /// Empty for a material that is not from an MTL file.
  std::span<const MtlStatement> of(const MeshMaterial& material);

 private:
  std::map<std::filesystem::path, std::map<std::string, std::vector<MtlStatement>>> libraries_;
};

}  // namespace cevian
