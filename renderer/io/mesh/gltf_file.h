#pragma once

#include <map>
#include <nlohmann/json.hpp>
#include "interp/math/table.h"
#include "renderer/io/input_file.h"
#include "renderer/io/mesh/gltf_compression.h"

namespace cevian {

/// The JSON and the binary data of a glTF 2 or GLB file, whatever they mean. Faults throw
/// InputError, or else a JSON exception or std::invalid_argument, for which fail() names the place.
class GltfFile {
 public:
  using Json = nlohmann::json;

  explicit GltfFile(InputFile file);

  const InputFile& file() const { return file_; }
  std::string source() const { return file_.path.string(); }
  const Json& root() const { return root_; }
  /// Returns an item of one of the root's lists, such as "nodes".
  const Json& item(const std::string& list, const Json& index);
  /// A row for each element of an accessor, which may have a fourth column if three are asked for.
  /// `decoded` stands in for its buffer view. The numbers need not be finite.
  Table rows(const Json& accessorIndex, size_t leastColumns, const Table* decoded = nullptr);
  /// Nothing unless the primitive has to be read from Draco's data.
  std::optional<DracoMesh> dracoOf(const Json& primitive);
  InputFile image(const Json& index);

  /// Names the last item that was asked for.
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  std::string splitContainer(const std::string& bytes);
  void parse(const std::string& text);
  size_t count(const Json& owner, const char* key) const;
  InputFile fileAt(const std::string& uri) const;
  std::string_view view(const Json& index);
  /// `range` names a buffer, and an offset and a length in it.
  std::string_view bytesOf(const Json& range);
  /// `source` names a view and an offset in it; `type` is a component type.
  Table readNumbers(const Json& source, size_t type, bool isNormalized, size_t rows,
                    size_t columns);

  InputFile file_;
  Json root_;
  std::optional<std::string> binaryChunk_;
  std::map<size_t, std::string> buffers_, decodedViews_;
  std::map<size_t, InputFile> images_;
  std::string place_;
};

/// An object's entry for an extension, or null.
inline GltfFile::Json extensionIn(const GltfFile::Json& owner, const std::string& name) {
  return owner.contains("extensions") ? owner["extensions"].value(name, GltfFile::Json())
                                      : GltfFile::Json();
}

template <size_t Count>
std::array<double, Count> numbersOr(const GltfFile::Json& owner, const char* key,
                                    std::array<double, Count> fallback) {
  return owner.value(key, fallback);
}

}  // namespace cevian
