#pragma once

#include "renderer/mesh/mesh.h"

namespace cevian {

/// Picks the reader by the file's extension. The mesh has at least one face.
Mesh readMesh(const InputFile& file, const Warn& warn);

Mesh readObj(const InputFile& file, const Warn& warn);

}  // namespace cevian
