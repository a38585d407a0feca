#pragma once

#include <map>
#include <string>

#include "renderer/io/mesh/mesh.h"

namespace cevian {

/// The colour and the colour texture of each material, by name.
std::map<std::string, MeshMaterial> readMtl(const InputFile& file, const Warn& warn);

}  // namespace cevian
