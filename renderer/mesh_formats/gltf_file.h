#pragma once

#include <map>
#include <nlohmann/json.hpp>
#include "interp/arrays/table.h"
#include "renderer/files/input_file.h"

namespace cevian {

/// The JSON and the binary data of a glTF 2 or GLB file, whatever they mean. Faults throw
/// InputError, or a JSON exception for which fail() names the place.
class GltfFile {
 public:
  using Json = nlohmann::json;

  explicit GltfFile(InputFile file);

  const Json& root() const { return root_; }
  /// From one of the root's lists, such as "nodes".
  const Json& item(const std::string& list, const Json& index);
  /// A row for each element of an accessor.
  Table rows(const Json& accessorIndex, size_t leastColumns);
  InputFile image(const Json& index);

  /// Names the last item that was asked for.
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  std::string splitContainer(const std::string& bytes);
  void parse(const std::string& text);
  size_t count(const Json& owner, const char* key) const;
  InputFile fileAt(const std::string& uri) const;
  std::string_view view(const Json& index);
  /// `source` names a view and an offset in it; `type` is a component type.
  Table readNumbers(const Json& source, size_t type, bool isNormalized, size_t rows,
                    size_t columns);

  InputFile file_;
  Json root_;
  std::optional<std::string> binaryChunk_;
  std::map<size_t, std::string> buffers_;
  std::map<size_t, InputFile> images_;
  std::string place_;
};

}  // namespace cevian
