#pragma once

#include "renderer/io/mesh/mesh.h"

namespace cevian {

/// Makes text safe as the end of a line of OBJ or MTL, where a line break would start a statement
/// and a final backslash would swallow one.
std::string onOneLine(std::string text);

struct WrittenLibrary {
  std::string fileName;
  std::vector<std::string> materialNames;
};

/// Writes the materials beside an OBJ file, and one more for the faces that have none.
WrittenLibrary writeMtl(std::vector<MeshMaterial> materials, const std::filesystem::path& obj,
                        const Warn& warn);

}  // namespace cevian
