#pragma once

#include "renderer/io/mesh/mesh.h"

namespace cevian {

/// How a file at `output` names another.
std::string nameFrom(const std::filesystem::path& output, const std::filesystem::path& file);

/// Writes the materials, and one more for the faces that have none. Returns the names that they
/// get. Pictures in memory are written beside it.
std::vector<std::string> writeMtl(std::vector<MeshMaterial> materials,
                                  const std::filesystem::path& path);

}  // namespace cevian
