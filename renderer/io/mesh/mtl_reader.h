#pragma once

#include <map>
#include <string>

#include "renderer/io/mesh/mesh.h"

namespace cevian {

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
